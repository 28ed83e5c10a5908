/*
 * Interfaces that differ between PostgreSQL's releases, under their newest names.
 */
#ifndef GEOMQ_COMPAT_H
#define GEOMQ_COMPAT_H

/* A major release can add ways to change or hide rows, which would make answers silently wrong. */
#if PG_VERSION_NUM < 140000 || PG_VERSION_NUM >= 190000
#error "geomq supports PostgreSQL 14 to 18 only; set PG_CONFIG to the pg_config of one of those"
#endif

#include "access/genam.h"
#include "catalog/namespace.h"
#include "utils/acl.h"

#if PG_VERSION_NUM >= 160000
#include "varatt.h"
#define owns_table(table, user) object_ownercheck(RelationRelationId, table, user)
#define owns_schema(schema, user) object_ownercheck(NamespaceRelationId, schema, user)
#else
#define owns_table(table, user) pg_class_ownercheck(table, user)
#define owns_schema(schema, user) pg_namespace_ownercheck(schema, user)
#endif

#if PG_VERSION_NUM >= 160000
#define range_between(type, lower, upper) make_range(type, lower, upper, false, NULL)
#else
#define range_between(type, lower, upper) make_range(type, lower, upper, false)
#endif

#if PG_VERSION_NUM < 170000
#define SearchPathMatcher OverrideSearchPath
#define GetSearchPathMatcher GetOverrideSearchPath
#define SearchPathMatchesCurrentEnvironment OverrideSearchPathMatchesCurrent
#endif

#if PG_VERSION_NUM >= 180000
#define begin_index_scan(table, index, snapshot, keys)                                             \
	index_beginscan(table, index, snapshot, NULL, keys, 0)
#else
#define begin_index_scan(table, index, snapshot, keys)                                             \
	index_beginscan(table, index, snapshot, keys, 0)
#endif

#endif
