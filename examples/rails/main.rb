# Active Record, with the two tasks of Rails that make a database.
#
#   ruby main.rb db:migrate        # also writes db/schema.rb
#   ruby main.rb db:schema:load    # makes another database from that
#   ruby main.rb bookings 2026-03-01T00:00+00:00 2026-03-02T00:00+00:00
require "active_record"

# The server and the user come from PGHOST and PGUSER.
ActiveRecord::Base.establish_connection(adapter: "postgresql", database: ENV.fetch("PGDATABASE"))

class Booking < ActiveRecord::Base
  scope :between, ->(start, finish) { where("during && tstzrange(?, ?)", start, finish) }
end

command, *times = ARGV
case command
when "db:migrate"
  ActiveRecord::MigrationContext.new("db/migrate", ActiveRecord::SchemaMigration).migrate
  File.open("db/schema.rb", "w") do |file|
    ActiveRecord::SchemaDumper.dump(ActiveRecord::Base.connection, file)
  end
when "db:schema:load"
  load "db/schema.rb"
else
  bookings = Booking.between(*times)
  puts bookings.count, bookings.order(:id).ids
end
