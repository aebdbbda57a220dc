/**
 * Ground that is slow or forbidden: all that lies under some triangles as seen from above, from `below` metres under
 * them to `above` metres over them. Labelled triangles, labelled points and zones all reach the build in this form.
 */
export interface Marking {
  /** Nine coordinates for each triangle, in metres. They may wind either way, and may be as thin as a line or a point. */
  triangles: Float64Array;
  /** The share of its speeds at which the robot moves there. 0 forbids. */
  speed: number;
  below: number;
  above: number;
}
