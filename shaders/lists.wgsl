// Shared by the kernels that add to a list. The order within a list means nothing.

var<storage, read_write> status: array<atomic<i32>>;
