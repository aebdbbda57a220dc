// A tree of span counts: tier 0 has one for each column, and each further tier one for 32 of the tier before.
// Adding up the entries before a column gives the number of its first span. So spans are numbered as on the CPU,
// whatever the order of the invocations.

fn countIndex(tier: i32, column: i32) -> i32 {
  return (column >> u32(5 * tier)) * COUNT_TREE_TIERS + tier;
}
