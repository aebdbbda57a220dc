// The CPU kernels, in AssemblyScript, stage by stage. `npm run kernels` compiles them to ../kernels.wasm, and writes
// the parameters of each function exported here to ../signatures.ts.
export { indexRange, measureBounds, quantize } from './quantize';
export { measureTriangles, splitTriangles } from './split-triangles';
export { voxelize } from './voxelize';
export { bridgeGaps, extendGround, mergeSurfaces } from './mend';
export { countSpans, extractSpans, connectSpans } from './spans';
export { checkHeadroom } from './headroom/check-headroom';
export { coverSubcells } from './edges/cover-subcells';
export { findSteps, findUnevenSpans } from './edges/find-steps';
export { blockWithPrisms, coverWithPrisms, voxelizePrisms } from './prisms';
export { findGaps } from './holes/find-gaps';
export { reshapeHoles } from './holes/reshape-holes';
export { closePinholes } from './holes/close-pinholes';
export { applyMarkings } from './markings';
export { distanceAcrossRows, distanceInRows, markBoundaries, markPartBoundaries } from './distance';
export { checkFootprints, decideByDistance } from './footprint/check-footprints';
export { findTiltedSpans } from './tilt/find-tilted-spans';
export { checkTilts } from './tilt/check-tilts';
export { measureClearances, measurePrismClearances } from './clearances/measure-clearances';
export { measureGround } from './clearances/measure-ground';
export { checkChassis } from './tilt/check-chassis';
export { findPinches, selectRefinedSpans } from './refine/find-pinches';
export { checkPatches } from './refine/check-patches';
export { findServed, findSqueezes, listSplitSpans, selectSplits, spreadSqueezes } from './split/find-squeezes';
export { checkSubchannels } from './split/check-subchannels';
export { addSuspects, reopenNearDoubts } from './confirm';
export { makePolygons } from './polygons/make-polygons';
