// The words of the GPU's `counters` buffer. Each is also a constant of the same name in every shader.
//
// The costly kernels run over lists that earlier kernels fill. The lists' lengths are counted on the device, and
// `size-dispatches` turns them into dispatch sizes there, so the host never waits in the middle of a batch.

/** The lengths of the lists. */
export const SPANS = 0;
export const PAIRS = 1;
export const UNEVEN_SPANS = 2;
export const UNDECIDED_SPANS = 3;
export const TILTED_SPANS = 4;
export const REFINED_SPANS = 5;
export const SPLITS = 6;
/** Only the size of a dispatch: each undecided span in each channel of the period. */
export const UNDECIDED_STATES = 7;

/** How long the lists of spans and pairs would have been with unlimited room. */
export const SPANS_FOUND = 8;
export const MOST_PAIRS = 9;

/** 1 if a pinhole was closed. */
export const HAS_PINHOLES = 10;

export const COUNTER_WORDS = 11;
