# Every plugin is built as plugins/NAME.so, where the kernel finds it in a build tree.
include plugins/transport/threads/build.mk
include plugins/models/phold/build.mk
include plugins/models/traffic/build.mk
include plugins/sync/sequential/build.mk
include plugins/sync/cmb/build.mk
include plugins/sync/ctw/build.mk
include plugins/sync/accumulation/build.mk
include plugins/sync/timewarp/build.mk
include plugins/gvt/mattern/build.mk
include plugins/partition/model/build.mk
include plugins/partition/block/build.mk
include plugins/partition/cyclic/build.mk
include plugins/models/atm/build.mk
include plugins/models/dragonfly/build.mk
include plugins/models/fpga/build.mk
