"""How much the speaker puts up with. docs/pcep.md lists these."""

# Seconds. RFC 5440 fixes OpenWait and KeepWait; StartTLS and the TLS handshake get as long.
SETUP_WAIT = 60
UNFINISHED_MESSAGE_WAIT = 60

MAX_UNSENT_BYTES = 32 * 1024 * 1024
MAX_WAITING_REQUESTS = 1000
MAX_SET_SIZE = 64
MAX_LSPS = 500_000
MAX_HOPS = 255
MAX_NAME_BYTES = 1024
MAX_ATTRIBUTES = 64
MAX_REMEMBERED_REMOVALS = 10_000
