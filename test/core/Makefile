# The plain C core under AddressSanitizer and UndefinedBehaviorSanitizer, with no PostgreSQL.
# Run it from the root of the checkout:
#
#   make -f test/core/Makefile build/core/properties
#   make -f test/core/Makefile build/fuzz/index build/fuzz/parsers build/fuzz/seeds

CORE = $(wildcard src/core/*/*.c src/trees/*/*.c src/index/*/*.c)
SUPPORT = $(addprefix test/core/,arena.c draw.c forgery.c invent.c model.c pager.c)
PROPERTIES = $(filter-out $(SUPPORT),$(wildcard test/core/*.c))

SANITIZE = -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all
FLAGS = -std=gnu11 -O1 -g1 -fno-omit-frame-pointer -fno-strict-aliasing -ffp-contract=off \
	$(SANITIZE) -Isrc -MMD -MP -include test/core/arena.h -DMAX_VALUE_SIZE=value_size_limit \
	-DGEOMQ_ASSERTIONS

objects = $(patsubst %.c,build/$(1)/%.o,$(CORE) $(SUPPORT) $(2))

build/core/properties: $(call objects,core,$(PROPERTIES))
	gcc $(SANITIZE) $(COVERAGE) -o $@ $^ -lm -lgmp

build/core/%.o: %.c
	@mkdir -p $(@D)
	gcc $(FLAGS) $(COVERAGE) -c -o $@ $<

build/fuzz/index build/fuzz/parsers: build/fuzz/%: $(call objects,fuzz,test/fuzz/%.c)
	clang $(SANITIZE) -fsanitize=fuzzer -o $@ $^ -lm

build/fuzz/index: build/fuzz/test/fuzz/mutator.o

build/fuzz/seeds: $(call objects,fuzz,test/fuzz/seeds.c)
	clang $(SANITIZE) -o $@ $^ -lm

# The fuzzer is guided by what the core does, and not by the tests' own code.
build/fuzz/src/%.o: GUIDE = -fsanitize=fuzzer-no-link
build/fuzz/%.o: %.c
	@mkdir -p $(@D)
	clang $(FLAGS) $(GUIDE) -c -o $@ $<

-include $(wildcard build/*/test/*/*.d build/*/src/*/*/*.d)
