// Shared by the kernels that add to a list. engine/counters.ts names the counters.
// The order within a list means nothing.

var<storage, read_write> counters: array<atomic<i32>>;
