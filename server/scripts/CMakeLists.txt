# The host that it starts is TypeScript, which build.mjs bundles.
add_library(ff_scripts STATIC child.c replies.c requests.c scripts.c)
target_link_libraries(ff_scripts PUBLIC ff_base ff_json PkgConfig::UV PRIVATE m)
