#!/usr/bin/env bash
# GCC 12's ThreadSanitizer cannot start where the kernel spreads addresses over 32 bits.
set -euo pipefail
if setarch -R true 2>/dev/null; then exec setarch -R "$@"; fi
exec "$@"
