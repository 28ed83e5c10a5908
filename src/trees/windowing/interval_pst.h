/*
 * An interval tree with priority search trees at its nodes, on the pieces that
 * have some length along one axis.  O(log n) nodes a search, in linear space.
 *
 * It finds the pieces that cross a border, which lies between a cell and the one
 * before it.  The borders are the nodes, each as high as its cell has trailing
 * zeros, and a piece belongs to the highest that it crosses, the node's centre.
 * The order of a node's pieces is up to the tree that uses this one.
 */
#ifndef GEOMQ_INTERVAL_PST_H
#define GEOMQ_INTERVAL_PST_H

#include "trees/priority_search_tree/priority_search_tree.h"
#include "trees/range_tree/rank_table.h"

typedef struct IntervalNodes
{
	uint32_t heights; /* a bit for each that has a node in use */
	RankTable used;
	Column node_starts;
	PrioritySearchTree first_starts;
	PrioritySearchTree last_ends;
} IntervalNodes;

/* Begins a build, and returns a group for each node. */
extern PieceGroups interval_nodes_group(IntervalNodes *tree, const BuildInput *input,
										uint32_t axis);

/* Ends it, with those groups in their final order.  Pieces may have been taken out. */
extern void interval_nodes_finish(IntervalNodes *tree, const BuildInput *input, uint32_t axis,
								  const PieceGroups *nodes);
extern void interval_nodes_serde(IntervalNodes *tree, Directory *directory);

/* A node, and the query that selects those of its pieces that cross a border. */
typedef struct CrossingNode
{
	Slice pieces;
	const PrioritySearchTree *tree;
	PstQuery crossing;
} CrossingNode;

#define MAX_CROSSING_NODES 32

/* The nodes for the border before a cell; returns their number.  The list has their pieces. */
extern uint32_t interval_nodes_path(const IntervalNodes *tree, const PieceList *list, uint32_t axis,
									uint32_t cell, const Search *search,
									CrossingNode path[MAX_CROSSING_NODES]);

#endif
