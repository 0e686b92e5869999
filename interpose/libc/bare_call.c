#include "interpose/libc/bare_call.h"

#include "interpose/libc/call.h"
#include "interpose/libc/channel.h"
#include "interpose/libc/signal_order.h"

enum effect { NO_EFFECT, SENDS, SENDS_TO, RECEIVES, SIGNALS_SECOND, SIGNALS_THIRD, MAPS };

static const uint8_t effects[] = {
    [SYS_write] = SENDS,
    [SYS_writev] = SENDS,
    [SYS_sendmsg] = SENDS,
    [SYS_shutdown] = SENDS,
    [SYS_close] = SENDS,
    [SYS_sendto] = SENDS_TO,
    [SYS_read] = RECEIVES,
    [SYS_readv] = RECEIVES,
    [SYS_recvfrom] = RECEIVES,
    [SYS_recvmsg] = RECEIVES,
    [SYS_kill] = SIGNALS_SECOND,
    [SYS_tkill] = SIGNALS_SECOND,
    [SYS_rt_sigqueueinfo] = SIGNALS_SECOND,
    [SYS_pidfd_send_signal] = SIGNALS_SECOND,
    [SYS_tgkill] = SIGNALS_THIRD,
    [SYS_rt_tgsigqueueinfo] = SIGNALS_THIRD,
    [SYS_mmap] = MAPS,
};

bool bare_call_matters(long number)
{
    return (size_t)number < COUNT_OF(effects) && effects[number];
}

void bare_call_entering(struct thread *thread, const struct kernel_call *call)
{
    const long *arguments = call->arguments;
    switch (effects[call->number]) {
    case SENDS:
        channel_release(thread, channel_for_sending((int)arguments[0], NULL, 0));
        break;
    case SENDS_TO:
        channel_release(thread, channel_for_sending((int)arguments[0], (const void *)arguments[4],
                                                    (socklen_t)arguments[5]));
        break;
    case SIGNALS_SECOND:
        signal_sending(thread, (int)arguments[1]);
        break;
    case SIGNALS_THIRD:
        signal_sending(thread, (int)arguments[2]);
        break;
    default:
        break;
    }
}

void bare_call_returned(struct thread *thread, const struct kernel_call *call, long result)
{
    if (system_failed(result))
        return;
    if (effects[call->number] == RECEIVES)
        channel_acquire(thread, channel_for_receiving((int)call->arguments[0]));
    else if (effects[call->number] == MAPS && is_user_range((void *)result, call->arguments[1]))
        event_mapped(thread, (void *)result, round_up(call->arguments[1], PAGE_BYTES));
}
