pkg_check_modules(GSL REQUIRED IMPORTED_TARGET gsl)
add_library(ff_training STATIC board.c hiding.c judging.c palpation.c patterns.c run.c sound.c sweep.c trace.c trail.c
            transfer.c)
target_link_libraries(ff_training PUBLIC ff_bodies PRIVATE PkgConfig::GSL)
