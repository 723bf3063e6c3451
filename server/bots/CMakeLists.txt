add_library(ff_bots STATIC bot.c bots.c options.c socket.c tally.c target.c wander.c)
target_link_libraries(ff_bots PUBLIC ff_protocol ff_json)
