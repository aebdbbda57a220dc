// The CPU kernels, in AssemblyScript. `npm run kernels` compiles them to ../kernels.wasm.
export { distanceAcrossRows, distanceInRows, findFlaws } from './distance';
export { checkFootprints } from './footprint';
export { fuse } from './fuse';
export { headroom } from './headroom';
export { bridge, rim, settle } from './mend';
export { findPinches, selectDetails } from './pinch';
export { measure, quantize, rangeOf } from './quantize';
export { refine } from './refine';
export { countSpans, extractSpans, link } from './spans';
export { voxelize } from './voxelize';
export { walkFrom } from './walk';
