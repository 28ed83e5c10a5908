EXTENSION = geomq
EXTVERSION := $(shell sed -n "s/^default_version = '\(.*\)'/\1/p" geomq.control)
# A release may change the library alone, so it has a number more: 1.0.2 has the SQL of 1.0.
RELEASE := $(shell sed -n 's/^  "version": "\(.*\)",/\1/p' META.json)

MODULE_big = geomq
OBJS = $(patsubst %.c,%.o,$(sort $(wildcard src/*.c src/*/*.c src/*/*/*.c)))

# The install script is the topics in src/sql, in the order of their names.
SCRIPT_TOPICS = $(sort $(wildcard src/sql/*.sql))
DATA_built = geomq--$(EXTVERSION).sql
# ALTER EXTENSION geomq UPDATE chains these.
DATA = $(wildcard src/sql/upgrade/geomq--*--*.sql)

REGRESS = $(basename $(notdir $(sort $(wildcard sql/*.sql))))
REGRESS_OPTS = --load-extension=geomq --encoding=UTF8 --no-locale
ISOLATION = $(basename $(notdir $(sort $(wildcard test/isolation/specs/*.spec))))
ISOLATION_OPTS = --load-extension=geomq --inputdir=test/isolation

PG_CPPFLAGS = -Isrc -MMD -MP '-DPGDLLEXPORT=__attribute__((visibility("default")))'
# Contraction would void the error bounds in core/geometry/predicates.c and make a
# value's bytes depend on the processor that built it.
PG_CFLAGS = -std=gnu11 -Wno-declaration-after-statement -fvisibility=hidden -ffp-contract=off
EXTRA_CLEAN = $(OBJS:.o=.d) build

# The JIT has nothing to gain from inlining these functions.
override with_llvm = no

PG_CONFIG ?= pg_config
# The core includes no PostgreSQL header, so it is told whether the server has assertions.
ifneq ($(findstring --enable-cassert,$(shell $(PG_CONFIG) --configure)),)
PG_CPPFLAGS += -DGEOMQ_ASSERTIONS
endif
PGXS := $(shell $(PG_CONFIG) --pgxs)
include $(PGXS)

$(DATA_built): $(SCRIPT_TOPICS)
	cat $^ > $@

# The archive for PGXN: what is committed.
.PHONY: dist
dist:
	git archive --prefix=geomq-$(RELEASE)/ --output=geomq-$(RELEASE).zip HEAD

-include $(OBJS:.o=.d)
