// A robot that drives on its live map, in a world of upright boxes.
import { cameraRays, capture, lidarRays } from '../../examples/sensor.ts';
import { apply, compose } from '../../host/base/transform.ts';
import { createMap, resample } from '../../host/index.ts';
import { sizeOf } from '../../host/robot/footprint.ts';
import { pose, turn } from './mesh.js';
import { randomOf } from './scenes.js';

/** `pitch` is nose down. */
export const SENSORS = {
  rings16: { rays: lidarRays({ rings: 16, fieldDegrees: 30, columns: 600 }), height: 0.6, pitch: 0 },
  rings32: { rays: lidarRays({ rings: 32, fieldDegrees: 90, columns: 360 }), height: 0.7, pitch: 0 },
  camera: { rays: cameraRays(100), height: 0.7, pitch: 0.3 },
};

/** Four walls, a ceiling, and last of all a floor at z = 0. The walls go on 2 m under that. */
export function roomOf([west, east], [south, north], height = 2.5) {
  const [xs, ys, zs] = [[west - 1, east + 1], [south - 1, north + 1], [-2, height]]; // prettier-ignore
  // prettier-ignore
  return [
    [[west - 1, west], ys, zs], [[east, east + 1], ys, zs], [xs, [south - 1, south], zs], [xs, [north, north + 1], zs],
    [xs, ys, [height, height + 1]], [xs, ys, [-2, 0]],
  ];
}

/** The same room, with its floor cut from wall to wall between two x. */
export function withDrop(room, [from, to], depth = 1.2) {
  const [[west, east], ys] = room.at(-1);
  return [...room.slice(0, -1), [[west, from], ys, [-2, 0]], [[to, east], ys, [-2, 0]], [[from, to], ys, [-2, -depth]]]; // prettier-ignore
}

export function post(x, y, side = 0.4, height = 1.7) {
  return [[x - side / 2, x + side / 2], [y - side / 2, y + side / 2], [0, height]]; // prettier-ignore
}

export class Driver {
  pose = pose(0, 0);
  /** In metres: how far the body has been in a box, or its footprint from ground, while it drove by itself. */
  harm = 0;
  /** The map is told of the world as if that had been turned about its origin and moved by this. */
  error = pose(0, 0);
  #frames = 0;

  /** `world` is boxes, or what `capture` takes. */
  static async in(world, sensor, options = {}, random = randomOf(1)) {
    return Object.assign(new Driver(), { world, sensor, random, map: await createMap(options) });
  }

  /** One frame, a fifth of a second after the last. `movers` are there for it alone. */
  async look(robotPose = this.pose, movers = []) {
    const { rays, height, pitch } = this.sensor;
    const { x, y, z, yaw } = (this.pose = robotPose);
    const world = movers.length ? [...this.world, ...movers] : this.world;
    const frame = capture(world, rays, [x, y, z + height], yaw, pitch + this.random(-0.01, 0.01), this.random);
    const { x: east, y: north, z: up, yaw: angle } = this.error;
    const error = { position: [east, north, up], orientation: [0, 0, Math.sin(angle / 2), Math.cos(angle / 2)] };
    const believed = { pose: compose(error, frame.pose), robotPose: pose(...apply(error, [x, y, z]), yaw + angle) };
    await this.map.integrate({ ...frame, ...believed, time: this.#frames++ / 5 });
  }

  /** As if by joystick, along x. */
  async carry(from, to, moversAt = () => []) {
    const count = Math.round(Math.abs(to - from) / 0.15);
    for (let i = 0; i <= count; i++) {
      const x = from + ((to - from) * i) / count;
      await this.look(pose(x, 0), moversAt(x));
    }
  }

  async mesh() {
    return (await this.map.update({ flush: true })).mesh;
  }

  /** Looks, plans, and drives 0.2 m of whatever `poses` it is given, once a frame. Returns whether it arrived. */
  async goTo(goal, frames, moversAt = () => []) {
    for (let frame = 0; frame < frames; frame++) {
      await this.look(this.pose, moversAt(frame));
      if (Math.hypot(goal.x - this.pose.x, goal.y - this.pose.y) < 0.3) return true;
      const { mesh } = await this.map.update();
      const { poses } = mesh.plan(this.pose, goal, { partial: true });
      let left = 0.2;
      for (const next of poses.length ? resample([{ ...this.pose, time: 0 }, ...poses], 0.03, 0.05) : []) {
        left -= Math.hypot(next.x - this.pose.x, next.y - this.pose.y) + Math.abs(turn(this.pose.yaw, next.yaw)) / 2;
        this.pose = pose(next.x, next.y, 0, next.yaw);
        this.harm = Math.max(this.harm, harmAt(this.pose, mesh.robot, this.world));
        if (left <= 0) break;
      }
    }
    return false;
  }
}

/** For a rectangular robot on the floor at z = 0. */
export function harmAt({ x, y, yaw }, { footprint, height, maxStep }, boxes) {
  const [length, width] = sizeOf(footprint);
  const [cos, sin] = [Math.cos(yaw), Math.sin(yaw)];
  let worst = 0;
  for (const [[west, east], [south, north], [bottom, top]] of boxes) {
    if (top <= maxStep || bottom >= height) continue;
    const [dx, dy] = [(west + east) / 2 - x, (south + north) / 2 - y];
    const overlapAlong = ([u, v]) => {
      const ofBox = (east - west) * Math.abs(u) + (north - south) * Math.abs(v);
      const ofBody = length * Math.abs(cos * u + sin * v) + width * Math.abs(cos * v - sin * u);
      return (ofBox + ofBody) / 2 - Math.abs(dx * u + dy * v);
    };
    worst = Math.max(worst, Math.min(...[[1, 0], [0, 1], [cos, sin], [-sin, cos]].map(overlapAlong))); // prettier-ignore
  }
  const grounds = boxes.filter(([, , [, top]]) => Math.abs(top) <= maxStep);
  for (let i = 0; i < 25; i++) {
    const [forward, left] = [length * ((i % 5) / 4 - 0.5), width * (Math.floor(i / 5) / 4 - 0.5)];
    const place = [x + cos * forward - sin * left, y + sin * forward + cos * left];
    const gapTo = (box) => Math.hypot(...place.map((at, axis) => Math.max(box[axis][0] - at, 0, at - box[axis][1])));
    worst = Math.max(worst, Math.min(...grounds.map(gapTo)));
  }
  return worst;
}
