/* The shapes of access that have a path of their own into the runtime. Assembly reads this too. */
#ifndef PERMSAN_SHAPES_H
#define PERMSAN_SHAPES_H

#define ACCESS_SHAPES(each)                                                              \
    each(read_any) each(write_any) each(read_1) each(write_1) each(read_2) each(write_2) \
        each(read_4) each(write_4) each(read_8) each(write_8)

#define ACCESS_SHAPE_COUNT 10

#endif
