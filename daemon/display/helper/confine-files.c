/* Landlock, with the folders and files that fontconfig's configuration names. */
#include <errno.h>
#include <fcntl.h>
#include <linux/landlock.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <fontconfig/fontconfig.h>

#include "daemon/display/helper/confine.h"

/* Every right that the first version of Landlock knows. */
#define ALL_RIGHTS ((LANDLOCK_ACCESS_FS_MAKE_SYM << 1) - 1)

/* One that does not exist needs no rule. */
static void allow_reading(int ruleset, const FcChar8 *path)
{
    struct landlock_path_beneath_attr rule = {
        .allowed_access = LANDLOCK_ACCESS_FS_READ_FILE,
        .parent_fd = open((const char *)path, O_PATH | O_CLOEXEC),
    };
    struct stat status;

    if (rule.parent_fd < 0)
        return;
    if (fstat(rule.parent_fd, &status) == 0 && S_ISDIR(status.st_mode))
        rule.allowed_access |= LANDLOCK_ACCESS_FS_READ_DIR;
    syscall(SYS_landlock_add_rule, ruleset, LANDLOCK_RULE_PATH_BENEATH, &rule, 0);
    close(rule.parent_fd);
}

static void allow_reading_all(int ruleset, FcStrList *paths)
{
    if (!paths)
        return;
    for (const FcChar8 *path; (path = FcStrListNext(paths));)
        allow_reading(ruleset, path);
    FcStrListDone(paths);
}

/* A font in those folders may be a link to a file outside them. */
static void allow_linked_fonts(int ruleset, const FcFontSet *fonts)
{
    for (int i = 0; fonts && i < fonts->nfont; i++) {
        FcChar8 *path;
        struct stat status;
        if (FcPatternGetString(fonts->fonts[i], FC_FILE, 0, &path) == FcResultMatch &&
            lstat((const char *)path, &status) == 0 && S_ISLNK(status.st_mode))
            allow_reading(ruleset, path);
    }
}

static int restrict_to_fonts(FcConfig *config)
{
    struct landlock_ruleset_attr rights = {.handled_access_fs = ALL_RIGHTS};
    int ruleset = (int)syscall(SYS_landlock_create_ruleset, &rights, sizeof(rights), 0);

    if (ruleset < 0)
        return -errno;
    allow_reading_all(ruleset, FcConfigGetConfigFiles(config));
    allow_reading_all(ruleset, FcConfigGetCacheDirs(config));
    allow_reading_all(ruleset, FcConfigGetFontDirs(config));
    allow_linked_fonts(ruleset, FcConfigGetFonts(config, FcSetSystem));
    int result = syscall(SYS_landlock_restrict_self, ruleset, 0) < 0 ? -errno : 0;
    close(ruleset);
    return result;
}

int confine_files(void)
{
    /* This also brings fontconfig's caches up to date, while they can still be written. */
    FcConfig *config = FcInitLoadConfigAndFonts();

    if (!config)
        return -ENOMEM;
    int result = restrict_to_fonts(config);
    FcConfigDestroy(config);
    return result;
}
