/* Reads a libconfig file into flat settings. */
#ifndef HOST_CONFIG_FILE_H
#define HOST_CONFIG_FILE_H

#include "host/config/settings.h"

bool settings_load(struct settings *settings, const char *path, struct error *error);

#endif
