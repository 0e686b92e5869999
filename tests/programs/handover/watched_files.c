// An inotify event follows the change that it tells of.
// expect: clean
#include "handover.h"
#include <sys/inotify.h>
#include <sys/stat.h>
FILE *stream;
void by_event(void)
{
    char events[1024];
    assert(read(receiver, events, sizeof events) > 0);
}
void by_creating(void)
{
    assert((sender = open("folder/file", O_CREAT | O_WRONLY, 0600)) >= 0);
}
void by_flushing(void)
{
    fputs("text", stream);
    fflush(stream);
}
void by_renaming(void)
{
    assert(rename("folder/file", "folder/other") == 0);
}
void by_removing(void)
{
    assert(unlink("folder/other") == 0);
}
void watch(const char *path, uint32_t mask, void (*change)(void))
{
    receiver = inotify_init1(0);
    assert(inotify_add_watch(receiver, path, mask) >= 0);
    hand_over(change, by_event);
    close(receiver);
}
int main(void)
{
    assert(mkdir("folder", 0700) == 0);
    watch("folder", IN_CREATE, by_creating);
    watch("folder/file", IN_MODIFY, by_write);
    watch("folder", IN_CLOSE_WRITE, by_close);
    stream = fopen("folder/file", "a");
    watch("folder", IN_MODIFY, by_flushing);
    watch("folder", IN_MOVED_TO, by_renaming);
    watch("folder/", IN_DELETE, by_removing);
}
