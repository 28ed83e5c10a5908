# shellcheck shell=bash
# The check of scripts/lint that includes in src go one way.

# A folder includes only itself and the folders before it.  "." is src itself.
FOLDER_ORDER=(
	core/{base,format,keys,geometry,search}
	trees/{segment_tree,interval_tree,priority_search_tree,range_tree,rtree,multilevel,windowing}
	index/{model,build,query}
	pg/{runtime,types,convert,value,functions,svg}
	named/{util,storage,catalog,write,read,ddl}
	planner
	nodes/{id_scan,conditions,batch,match,join,lookup,aggregate}
	am
	.
)

# Prints a line for each fault.  Runs in src.
include_faults() {
	local -A place
	local i file folder name target edges='' server
	server=$("$PG_CONFIG" --includedir-server)

	for i in "${!FOLDER_ORDER[@]}"; do
		place[./${FOLDER_ORDER[i]}]=$i
	done
	place[.]=${place[./.]}
	while read -r folder; do
		[ -n "${place[$folder]:-}" ] || echo "src/${folder#./} is not in FOLDER_ORDER"
	done < <(find . -name '*.[ch]' -printf '%h\n' | sort -u)

	while read -r file name; do
		folder=${file%/*}
		target=./${name:1}
		if [[ $name == *./* || ($name == \"* && $folder != . && -f $folder/${name:1}) ]]; then
			echo "src/${file#./} must include ${name:1} by its path from src"
		elif [ ! -f "$target" ]; then
			[[ ! $file =~ ^\./(core|trees|index)/ || ($name == \<* && ! -f $server/$target) ]] ||
				echo "src/${file#./} is plain C, but includes ${name:1}"
		elif [ "${target%/*}" = "$folder" ]; then
			edges+="src${file:1:-2} src${target:1:-2}"$'\n'
		elif ((${place[${target%/*}]:--1} > ${place[$folder]:-${#FOLDER_ORDER[@]}})); then
			echo "src/${file#./} includes ${name:1}, from a later folder"
		fi
	done < <(grep -rE --include='*.[ch]' '^\s*#\s*include' . | sort |
		sed -E 's/:\s*#\s*include\s*([<"][^>"]*).*/ \1/')

	# tsort names the files in each circle.  Without their suffixes, a .c and its .h are one.
	{ LC_ALL=C tsort <<<"$edges" >/dev/null || true; } 2>&1 |
		sed 's/^tsort: .*loop.*/these include one another in a circle:/; s/^tsort:/ /'
}

check_includes() {
	local faults
	faults=$(cd src && include_faults) || return
	[ -z "$faults" ] || echo "$faults" >&2
	[ -z "$faults" ]
}
