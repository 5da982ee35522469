#include <smaf/base.h>

const char *smaf_version(void)
{
    return PACKAGE_VERSION;
}
