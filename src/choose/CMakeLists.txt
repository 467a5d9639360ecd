target_sources(huff_objects PRIVATE array.c grain.c plan.c shape.c survey.c variety.c)
