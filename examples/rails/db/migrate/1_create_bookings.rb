class CreateBookings < ActiveRecord::Migration[6.1]
  def change
    enable_extension "geomq"
    create_table :bookings do |t|
      t.tstzrange :during, null: false
      t.index :during, using: :geomq, name: "bookings_during"
    end
  end
end
