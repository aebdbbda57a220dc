// What the map takes every range sensor and every building to be like. docs/points.md explains how each figure is used.
import { inUnits } from './evidence/grid.ts';

/** A return within this many standard deviations of a surface is noise of that surface. One in 30,000 lies beyond. */
export const NOISE_BOUND = 4;
/** The noise is measured on the ground, place by place. No sensor is better than the first, and more than the second is clutter. */
export const LEAST_NOISE = inUnits(0.005);
export const MOST_NOISE = inUnits(0.04);
/** Ground is level with the robot's position if it is within this much of it. */
export const LEVEL = 2 * MOST_NOISE;

/** In radians: how far the pitch or the roll of a frame's pose may be off. */
export const TILT_ERROR = (0.5 * Math.PI) / 180;

/** A return stands for the surface this far around it: about a beam's width and its error. */
export const SPOT_RADIUS = inUnits(0.025);
/** Returns that are no farther apart than this, one over the other, belong to one thing. Maps are saved at 0.1 m. */
export const SAME_THING = inUnits(0.15);

/** No room is lower than this. So what lies deeper under a gap may be another storey, and what lies less deep is a drop. */
export const LOWEST_ROOM = inUnits(1.5);

/** In radians. Upright glass returns only the rays that are within this angle of its normal. */
export const GLASS_CONE = (6 * Math.PI) / 180;
