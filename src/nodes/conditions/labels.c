#include "postgres.h"

#include "access/stratnum.h"
#include "access/transam.h"
#include "nodes/nodeFuncs.h"
#include "utils/builtins.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/uuid.h"

#include "nodes/conditions/labels.h"
#include "pg/runtime/compat.h"

static Key
encode_boolean(Datum value)
{
	return key_from_int(DatumGetBool(value));
}

static Key
encode_oid(Datum value)
{
	return key_from_int(DatumGetObjectId(value));
}

static Key
encode_uuid(Datum value)
{
	return key_from_bytes(DatumGetUUIDP(value)->data, UUID_LEN);
}

static Key
encode_bytes(Datum value)
{
	const bytea *bytes = DatumGetByteaPP(value);

	return key_from_bytes((const uint8 *) VARDATA_ANY(bytes), VARSIZE_ANY_EXHDR(bytes));
}

static Key
encode_unpadded(Datum value)
{
	BpChar *padded = DatumGetBpCharPP(value);

	return key_from_bytes((const uint8 *) VARDATA_ANY(padded),
						  bpchartruelen(VARDATA_ANY(padded), VARSIZE_ANY_EXHDR(padded)));
}

typedef Key (*Encoder)(Datum value);

/* For the equalities that compare bytes; NULL for others. */
static Encoder
bytewise_encoder(Oid function, Oid collation)
{
	switch (function)
	{
		case F_BOOLEQ:
			return encode_boolean;
		case F_OIDEQ:
		case F_ENUM_EQ:
			return encode_oid;
		case F_UUID_EQ:
			return encode_uuid;
		case F_BYTEAEQ:
			return encode_bytes;
		case F_TEXTEQ:
		case F_BPCHAREQ:
			if (!OidIsValid(collation) || !get_collation_isdeterministic(collation))
				return NULL;
			return function == F_TEXTEQ ? encode_bytes : encode_unpadded;
		default:
			return NULL;
	}
}

/* "left" is the side of the operator's first argument. */
static bool
choose_keys(Label *label, const OpExpr *clause, Oid function, JoinSide left)
{
	BtreeOperator btree;
	Oid key_type = InvalidOid;

	if (clause->opno < FirstNormalObjectId && btree_operator_find(clause->opno, &btree) &&
		btree.strategy == BTEqualStrategyNumber)
		key_type = common_key_type(btree.types[0], btree.types[1]);
	for (JoinSide side = 0; side < SIDE_COUNT; side++)
		label->encode[side] = OidIsValid(key_type)
								  ? key_encoder_create(key_type, btree.types[side != left]).encode
								  : bytewise_encoder(function, clause->inputcollid);
	return label_is_exact(label) ||
		   (op_hashjoinable(clause->opno, exprType(linitial(clause->args))) &&
			op_strict(clause->opno) &&
			get_op_hash_functions(clause->opno, &label->hash_functions[left],
								  &label->hash_functions[!left]));
}

Label *
label_of_clause(const SideTest *test, Expr *clause)
{
	List *arguments;
	Oid function = called_function(clause, &arguments);

	if (!IsA(clause, OpExpr) || list_length(arguments) != 2)
		return NULL;

	int left_uses = sides_used(test, linitial(arguments));

	if ((left_uses != USES_BUILD && left_uses != USES_PROBE) ||
		sides_used(test, lsecond(arguments)) != (USES_BOTH ^ left_uses))
		return NULL;

	JoinSide left = left_uses == USES_BUILD ? BUILD_SIDE : PROBE_SIDE;
	Label *label = palloc0(sizeof *label);

	label->values[left] = linitial(arguments);
	label->values[!left] = lsecond(arguments);
	label->collation = ((OpExpr *) clause)->inputcollid;
	return choose_keys(label, (OpExpr *) clause, function, left) ? label : NULL;
}
