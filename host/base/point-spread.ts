import type { Point3 } from './bounds.ts';

/** How some points lie about the plane that fits them best. The spreads are variances. */
export interface BestPlane {
  /** Of unit length, and facing either way. */
  normal: Point3;
  across: number;
  /** The lesser of the two spreads within the plane. Points along a line have none. */
  narrower: number;
}

/** The weighted sums of some points' coordinates and of their products. Keep the coordinates near zero. */
export class PointSpread {
  count = 0;
  #weight = 0;
  #x = 0;
  #y = 0;
  #z = 0;
  #xx = 0;
  #xy = 0;
  #xz = 0;
  #yy = 0;
  #yz = 0;
  #zz = 0;

  add(x: number, y: number, z: number, weight = 1): void {
    this.count++;
    this.#weight += weight;
    this.#x += weight * x;
    this.#y += weight * y;
    this.#z += weight * z;
    this.#xx += weight * x * x;
    this.#xy += weight * x * y;
    this.#xz += weight * x * z;
    this.#yy += weight * y * y;
    this.#yz += weight * y * z;
    this.#zz += weight * z * z;
  }

  bestPlane(): BestPlane {
    const weight = this.#weight;
    const xx = (this.#xx - (this.#x * this.#x) / weight) / weight;
    const xy = (this.#xy - (this.#x * this.#y) / weight) / weight;
    const xz = (this.#xz - (this.#x * this.#z) / weight) / weight;
    const yy = (this.#yy - (this.#y * this.#y) / weight) / weight;
    const yz = (this.#yz - (this.#y * this.#z) / weight) / weight;
    const zz = (this.#zz - (this.#z * this.#z) / weight) / weight;

    // The normal is the leading eigenvector of the covariance's adjugate, which a few products find.
    const ax = yy * zz - yz * yz;
    const ay = xx * zz - xz * xz;
    const az = xx * yy - xy * xy;
    const axy = xz * yz - xy * zz;
    const axz = xy * yz - xz * yy;
    const ayz = xy * xz - yz * xx;
    let nx = +(ax > ay && ax > az);
    let ny = +(!nx && ay > az);
    let nz = 1 - nx - ny;
    for (let round = 0; round < 4; round++) {
      const nextX = ax * nx + axy * ny + axz * nz;
      const nextY = axy * nx + ay * ny + ayz * nz;
      nz = axz * nx + ayz * ny + az * nz;
      nx = nextX;
      ny = nextY;
    }
    const length = Math.sqrt(nx * nx + ny * ny + nz * nz);
    nx /= length;
    ny /= length;
    nz /= length;

    const across = xx * nx * nx + yy * ny * ny + zz * nz * nz + 2 * (xy * nx * ny + xz * nx * nz + yz * ny * nz);
    const sum = xx + yy + zz - across;
    const product = ax + ay + az - across * sum;
    const narrower = (sum - Math.sqrt(Math.max(sum * sum - 4 * product, 0))) / 2;
    return { normal: [nx, ny, nz], across, narrower };
  }
}
