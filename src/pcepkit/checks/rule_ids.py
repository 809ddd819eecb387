"""Every built-in rule, so that a mistyped `--select` is an error. docs/rules.md gives the reasons."""

_NAMES = {
    "input": """
        ambiguous-name base-60 duplicate-key empty encoding encrypted-file leading-zero limit needs-play null quote
        redacted syntax template typographic-quotes unused-variable variable vars-file xml-entity xml-operation
        xml-wrapper
    """,
    "schema": """
        choice duplicate empty-case feature key leafref mandatory max-elements min-elements must state structure type
        unique unknown-node when
    """,
    "device": """
        address address-family back-off-range capability-dependency certificate-expired certificate-expiring
        certificate-not-yet-valid certificate-unreadable cleartext-secret dead-timer-short domain-kind key-chain-empty
        key-chain-expired key-chain-not-yet-valid key-missing key-template key-whitespace ldp-hello-timers
        ldp-keepalive-timers ldp-peer-is-self max-sessions no-pce pcc-peers-with-pcc pce-peers-with-pce peer-is-self
        rsvp-key-missing rsvp-key-unused rsvp-timers te-interface-no-rsvp timer-range timer-zero-minimum tls-side
        tunnel-no-pce tunnel-no-rsvp tunnel-pce-not-listed tunnel-priority tunnel-sr-capability
    """,
    "fleet": """
        admin-down auth-method auth-one-sided capability-one-sided duplicate-address duplicate-lsr-id
        duplicate-speaker-id key-chain-overlap key-mismatch ldp-key-mismatch max-sessions peer-not-listed
        peer-outside-inventory peer-unused role rsvp-key-mismatch single-pce tied-preference timers-negotiated
        timers-refused tls-sides tls-trust tls-versions tunnel-no-pce tunnel-sr-capability
    """,
    "platform": """
        auth external fixed limit name no-equivalent preference role transport value
    """,
    "policy": """
        unknown-name
    """,
}
RULE_IDS = tuple(f"{family}/{name}" for family, names in _NAMES.items() for name in names.split())
