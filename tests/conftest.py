import signal

# A job that a shell starts in the background ignores Ctrl-C, and several tests send one.
signal.signal(signal.SIGINT, signal.default_int_handler)
