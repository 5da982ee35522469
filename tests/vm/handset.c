/*
 * An input device with an LED and a rumble motor, made through uinput. It prints its name in sysfs,
 * then a line whenever either goes on or off.
 */
#include <err.h>
#include <fcntl.h>
#include <linux/uinput.h>
#include <stdio.h>
#include <unistd.h>

static void check(int result, const char *what)
{
    if (result < 0)
        err(1, "%s", what);
}

static int create(void)
{
    int fd = open("/dev/uinput", O_RDWR);
    check(fd, "/dev/uinput");
    check(ioctl(fd, UI_SET_EVBIT, EV_LED), "LEDs");
    check(ioctl(fd, UI_SET_LEDBIT, LED_MAIL), "mail LED");
    check(ioctl(fd, UI_SET_EVBIT, EV_FF), "force feedback");
    check(ioctl(fd, UI_SET_FFBIT, FF_RUMBLE), "rumble");
    struct uinput_setup setup = {.id.bustype = BUS_VIRTUAL, .name = "handset", .ff_effects_max = 4};
    check(ioctl(fd, UI_DEV_SETUP, &setup), "setup");
    check(ioctl(fd, UI_DEV_CREATE), "create");
    return fd;
}

static void accept_upload(int fd, __u32 request)
{
    struct uinput_ff_upload upload = {.request_id = request};
    check(ioctl(fd, UI_BEGIN_FF_UPLOAD, &upload), "upload");
    const struct ff_effect *effect = &upload.effect;
    if (effect->type != FF_RUMBLE ||
        (effect->u.rumble.strong_magnitude | effect->u.rumble.weak_magnitude) == 0)
        errx(1, "this effect would not turn a motor");
    check(ioctl(fd, UI_END_FF_UPLOAD, &upload), "upload");
}

static void accept_erase(int fd, __u32 request)
{
    struct uinput_ff_erase erase = {.request_id = request};
    check(ioctl(fd, UI_BEGIN_FF_ERASE, &erase), "erase");
    check(ioctl(fd, UI_END_FF_ERASE, &erase), "erase");
}

int main(void)
{
    setlinebuf(stdout);
    int fd = create();
    char name[64];
    check(ioctl(fd, UI_GET_SYSNAME(sizeof(name)), name), "name");
    puts(name);

    struct input_event event;
    while (read(fd, &event, sizeof(event)) == sizeof(event)) {
        if (event.type == EV_UINPUT && event.code == UI_FF_UPLOAD)
            accept_upload(fd, (__u32)event.value);
        else if (event.type == EV_UINPUT && event.code == UI_FF_ERASE)
            accept_erase(fd, (__u32)event.value);
        else if (event.type == EV_LED || event.type == EV_FF)
            printf("%s %s\n", event.type == EV_LED ? "led" : "rumble", event.value ? "on" : "off");
    }
    err(1, "read");
}
