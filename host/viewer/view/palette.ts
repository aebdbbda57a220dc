// The colours that only the viewer uses. Those that it shares with the exports are in navmesh/colours.ts.
export const INK = 0x1f2733;
export const REFUSED = 0xb3261e;

export const FORBIDDEN = 0xd9483b;
export const CLASSICAL = 0x8fd3b6;
export const FRONTIER = 0xffe600;

export const START = 0x14804a;
export const GOAL = 0x6b3fc4;
export const CROUCHED_PATH = 0x3d148f;
export const LINK = 0x00838f;
export const CLOSED_LINK = 0x8793a1;
