#include "postgres.h"

#include "access/htup_details.h"
#include "catalog/pg_type.h"

#include "pg/types/row_layout.h"

RowLayout *
row_layout_create(TupleDesc descriptor)
{
	RowLayout *layout = palloc0(sizeof *layout);

	layout->descriptor = CreateTupleDescCopyConstr(descriptor);
	layout->fields = NEW_ARRAY(RowField, descriptor->natts);
	layout->values = NEW_ARRAY(Datum, descriptor->natts);
	layout->nulls = NEW_ARRAY(bool, descriptor->natts);
	for (int column = 0; column < descriptor->natts; column++)
	{
		Form_pg_attribute attribute = TupleDescAttr(descriptor, column);

		if (!attribute->attisdropped)
			layout->fields[layout->field_count++] = (RowField){
				sql_type_lookup_collated(attribute->atttypid, attribute->attcollation), column};
	}
	return layout;
}

static bool
layout_fits(const RowLayout *layout, HeapTupleHeader row)
{
	if (layout->descriptor->tdtypeid != HeapTupleHeaderGetTypeId(row))
		return false;
	if (layout->named_type)
		return layout->named_type->tupDesc_identifier == layout->version;
	return layout->descriptor->tdtypmod == HeapTupleHeaderGetTypMod(row);
}

static pg_noinline RowLayout *
look_up_layout(const SqlType *type, HeapTupleHeader row)
{
	Oid oid = HeapTupleHeaderGetTypeId(row);
	TupleDesc descriptor = lookup_rowtype_tupdesc(oid, HeapTupleHeaderGetTypMod(row));
	MemoryContext caller = MemoryContextSwitchTo(type->context);
	RowLayout *layout = row_layout_create(descriptor);

	MemoryContextSwitchTo(caller);
	if (oid != RECORDOID)
	{
		layout->named_type = lookup_type_cache(oid, TYPECACHE_TUPDESC);
		layout->version = layout->named_type->tupDesc_identifier;
	}
	ReleaseTupleDesc(descriptor);
	layout->earlier = type->row;
	return layout;
}

RowLayout *
read_row(SqlType *type, Datum value)
{
	HeapTupleHeader row = DatumGetHeapTupleHeader(value);
	HeapTupleData tuple = {.t_len = HeapTupleHeaderGetDatumLength(row), .t_data = row};
	RowLayout *layout = type->row;

	while (layout && !layout_fits(layout, row))
		layout = layout->earlier;
	if (unlikely(layout == NULL))
		layout = type->row = look_up_layout(type, row);

	heap_deform_tuple(&tuple, layout->descriptor, layout->values, layout->nulls);
	for (RowField *field = layout->fields; field < layout->fields + layout->field_count; field++)
	{
		field->value = layout->values[field->column];
		field->is_null = layout->nulls[field->column];
	}
	return layout;
}
