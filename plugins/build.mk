# Every plugin is built as plugins/NAME.so, where the kernel finds it in a build tree.
include plugins/transport/threads/build.mk
