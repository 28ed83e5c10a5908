/*
 * What a recognised condition says of a pair of rows, one from each side.
 */
#ifndef GEOMQ_DIMENSION_H
#define GEOMQ_DIMENSION_H

#include "nodes/primnodes.h"

#include "index/model/item.h"
#include "nodes/conditions/key_order.h"

typedef enum JoinSide
{
	BUILD_SIDE, /* its rows go into the trees */
	PROBE_SIDE,
	SIDE_COUNT
} JoinSide;

/* What an expression depends on.  A constant has no bit set. */
enum
{
	USES_BUILD = 1 << BUILD_SIDE,
	USES_PROBE = 1 << PROBE_SIDE,
	USES_BOTH = USES_BUILD | USES_PROBE
};

/* Tells the sides apart.  The planner goes by relations, the executor by columns. */
typedef struct SideTest
{
	/* The USES_ bits of a Var, a PlaceHolderVar or a Param; 0 to look inside it. */
	int (*uses)(const struct SideTest *test, Node *input);

	/* Optional: whether the expression is known not to be NULL. */
	bool (*is_never_null)(const struct SideTest *test, Expr *expression);
} SideTest;

extern int sides_used(const SideTest *test, void *expression);

typedef enum OperandForm
{
	OPERAND_NONE,
	OPERAND_SCALAR,
	OPERAND_SHIFTED, /* value + sign * other, rounded outward; "other" may be NULL */
	OPERAND_RANGE,
	OPERAND_MULTIRANGE,
	OPERAND_PERIOD, /* from value to other, as OVERLAPS reads them */
	OPERAND_NETWORK,
	OPERAND_SUPERNET, /* the network with one bit less of mask */

	/* These give a bounding box, grown by "other" if that is set. */
	OPERAND_POINT,
	OPERAND_BOX,
	OPERAND_LSEG,
	OPERAND_CIRCLE,
	OPERAND_POLYGON,
	OPERAND_GEOMETRY
} OperandForm;

/* How a row of one side gives an end of its span, or all of it. */
typedef struct Operand
{
	OperandForm form;
	Expr *value;
	Expr *other;
	int sign;
	Expr *waiver; /* where it is true the end is unbounded, as for "OR ends_at IS NULL" */
} Operand;

enum
{
	LOWER_END,
	UPPER_END
};

/*
 * One axis, or two for the plane.  Under RELATION_BOUNDS, two rows match if the
 * lower end of each is at most the upper end of the other.  That does not
 * assume that a row's own ends are in order.
 *
 * An operand that gives the whole span is at LOWER_END.
 */
typedef struct Dimension
{
	Operand operands[SIDE_COUNT][2];
	bool is_comparison; /* the ends come from inequalities, of which one may be missing */
	bool is_strict[2];  /* by the end of the probe side */
	KeyOrder order;
	Relationship relation;
	bool is_exact;
	Bitmapset *clauses; /* the positions of those that it comes from */
} Dimension;

static inline bool
dimension_is_plane(const Dimension *dimension)
{
	return dimension->operands[BUILD_SIDE][LOWER_END].form >= OPERAND_POINT;
}

static inline bool
dimension_has_members(const Dimension *dimension)
{
	return dimension->operands[BUILD_SIDE][LOWER_END].form == OPERAND_MULTIRANGE ||
		   dimension->operands[PROBE_SIDE][LOWER_END].form == OPERAND_MULTIRANGE;
}

extern bool operand_equal(const Operand *a, const Operand *b);

/* Whether a row of the build side can have a lower end above its upper one. */
extern bool dimension_can_reverse(const Dimension *dimension);

/* The function that an OpExpr or a FuncExpr calls, and its arguments; InvalidOid for others. */
extern Oid called_function(const Expr *expression, List **arguments);

#endif
