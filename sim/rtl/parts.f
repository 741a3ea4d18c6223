// The options that let the simulator run a model by parts. A model with a second clock cannot be run
// so, and is faster without them.
-DFL_PART_CLOCKS --inline-mult 0 parts.vlt
