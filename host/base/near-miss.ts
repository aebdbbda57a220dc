/** Shorter words lie inside too many others by chance. */
const SHORTEST_PART = 3;
/** One slip is allowed for every so many letters. */
const LETTERS_A_SLIP = 3;

/** The index of the choice that was most likely meant: one within a few slips, or else one that holds the word. Or -1. */
export function nearMiss(word: string, choices: readonly string[]): number {
  let nearest = -1;
  let allowed = Math.floor(word.length / LETTERS_A_SLIP);
  choices.forEach((choice, i) => {
    if (Math.abs(choice.length - word.length) > allowed) return;
    const slips = editDistance(word, choice);
    if (slips > allowed) return;
    nearest = i;
    allowed = slips - 1;
  });
  if (nearest >= 0) return nearest;
  const holds = (whole: string, part: string) => part.length >= SHORTEST_PART && whole.includes(part);
  return choices.findIndex((choice) => holds(choice, word) || holds(word, choice));
}

/** The fewest letters to add, drop, change or swap with a neighbour. */
function editDistance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const above = rows[i - 1];
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(above[j] + 1, row[j - 1] + 1, above[j - 1] + Number(a[i - 1] !== b[j - 1]));
      const isSwap = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      if (isSwap) row[j] = Math.min(row[j], rows[i - 2][j - 2] + 1);
    }
    rows.push(row);
  }
  return rows[a.length][b.length];
}
