// The units of a LAS file's coordinate reference system (CRS), which is given in WKT or in GeoTIFF keys.
import { badScene } from '../../binary.ts';
import type { Units } from '../model.ts';
import { FOOT, US_SURVEY_FOOT } from '../units.ts';
import { unitOfCrsCode, unitOfUnitCode } from './epsg.ts';
import type { LasHeader } from './header.ts';

export interface Crs {
  kind: 'planar' | 'geographic' | 'geocentric';
  units?: Units;
}

/** What one description of the CRS gives. The units are in metres. */
interface Description {
  kind?: Crs['kind'];
  horizontal?: number;
  vertical?: number;
}

/** `KEYWORD[value, ..., CHILD[...]]` */
interface WktNode {
  keyword: string;
  values: string[];
  children: WktNode[];
}

const RECORD_IDS = { wkt: 2112, geoKeys: 34735, geoDoubles: 34736 };
const KEYS = {
  modelType: 1024,
  geographicCrs: 2048,
  projectedCrs: 3072,
  linearUnit: 3076,
  linearUnitSize: 3077,
  verticalCrs: 4096,
  verticalUnit: 4099,
};
const MODEL_TYPES: Record<number, Crs['kind']> = { 1: 'planar', 2: 'geographic', 3: 'geocentric' };

const PLANAR = /^(PROJCS|PROJCRS|PROJECTEDCRS|DERIVEDPROJCRS|LOCAL_CS|ENGCRS|ENGINEERINGCRS)$/;
const GEODETIC = /^(GEOGCS|GEOGCRS|GEOGRAPHICCRS|GEODCRS|GEODETICCRS|GEOCCS)$/;
const VERTICAL = /^(VERT_CS|VERTCS|VERTCRS|VERTICALCRS)$/;
const WKT_TOKEN = /"(?:[^"]|"")*"|[[\]()]|[^\s,"[\]()]+/g;
const MAX_WKT_DEPTH = 32;

/** A file may have both descriptions. The one that its header prefers counts, and the other fills its gaps. */
export function crsOf({ projection, prefersWkt }: LasHeader): Crs {
  const wkt = fromWkt(projection.get(RECORD_IDS.wkt)?.toString('latin1') ?? '');
  const keys = fromGeoKeys(projection.get(RECORD_IDS.geoKeys), projection.get(RECORD_IDS.geoDoubles));
  const first = prefersWkt ? wkt : keys;
  const second = prefersWkt ? keys : wkt;
  const kind = first.kind ?? second.kind ?? 'planar';
  const vertical = first.vertical ?? second.vertical;
  const horizontal = first.horizontal ?? second.horizontal ?? vertical;
  if (kind !== 'planar' || horizontal === undefined) return { kind };
  return { kind, units: { horizontal, vertical: vertical ?? horizontal } };
}

function fromWkt(text: string): Description {
  const nodes = descendantsOf(parseWkt(text));
  const planar = nodes.find(({ keyword }) => PLANAR.test(keyword));
  const geodetic = nodes.find(({ keyword }) => GEODETIC.test(keyword));
  const heights = nodes.find(({ keyword }) => VERTICAL.test(keyword));
  const vertical = heights && unitOf(heights, 0);
  if (planar) return { kind: 'planar', horizontal: unitOf(planar, 0), vertical: vertical ?? axisUnit(planar, 2) };
  if (!geodetic) return { vertical };
  const isCartesian = geodetic.children.some(({ keyword, values }) => keyword === 'CS' && /cartesian/i.test(values[0]));
  return { kind: geodetic.keyword === 'GEOCCS' || isCartesian ? 'geocentric' : 'geographic' };
}

/** A CRS has one unit, or one in each axis. Those that lie deeper belong to its ellipsoid and its projection. */
function unitOf(crs: WktNode, axis: number): number | undefined {
  return axisUnit(crs, axis) ?? ownUnit(crs);
}

function axisUnit(crs: WktNode, axis: number): number | undefined {
  const node = crs.children.filter(({ keyword }) => keyword === 'AXIS')[axis];
  return node && ownUnit(node);
}

function ownUnit({ children }: WktNode): number | undefined {
  const unit = children.find(({ keyword }) => keyword === 'UNIT' || keyword === 'LENGTHUNIT');
  if (!unit) return undefined;
  const [name, size] = unit.values;
  // Some programs name a foot, and give its size as 1.
  if (Number(size) === 1 && /f(oo|ee)t/i.test(name)) return /us/i.test(name) ? US_SURVEY_FOOT : FOOT;
  return checkUnit(Number(size));
}

function checkUnit(metres: number): number {
  if (metres >= 1e-6 && metres <= 1e6) return metres;
  throw badScene(`its coordinate system has a unit of ${metres} m; export it again with a valid one`);
}

function parseWkt(text: string): WktNode {
  const root: WktNode = { keyword: '', values: [], children: [] };
  const open = [root];
  for (const token of text.match(WKT_TOKEN) ?? []) {
    const parent = open.at(-1)!;
    if (token === '[' || token === '(') {
      const node = { keyword: parent.values.pop()?.toUpperCase() ?? '', values: [], children: [] };
      parent.children.push(node);
      open.push(node);
      if (open.length > MAX_WKT_DEPTH) throw badScene('its coordinate system is not valid WKT; export it again');
    } else if (token === ']' || token === ')') {
      if (parent !== root) open.pop();
    } else {
      parent.values.push(token);
    }
  }
  return root;
}

/** A bound CRS names a target to which it could be transformed, but the points are not in that. */
function descendantsOf({ children }: WktNode): WktNode[] {
  return children.filter(({ keyword }) => keyword !== 'TARGETCRS').flatMap((child) => [child, ...descendantsOf(child)]);
}

function fromGeoKeys(directory?: Buffer, doubles?: Buffer): Description {
  // After a header of its own size, each key is four 16-bit words: id, record, count, and a value or its index there.
  const keys = new Map<number, number>();
  for (let at = 8; directory && at + 8 <= directory.length; at += 8) {
    const id = directory.readUInt16LE(at);
    const record = directory.readUInt16LE(at + 2);
    const value = directory.readUInt16LE(at + 6);
    if (record === 0) keys.set(id, value);
    if (record === RECORD_IDS.geoDoubles && doubles && 8 * value + 8 <= doubles.length)
      keys.set(id, doubles.readDoubleLE(8 * value));
  }
  const key = (name: keyof typeof KEYS) => keys.get(KEYS[name]) ?? 0;

  let kind: Crs['kind'] | undefined = MODEL_TYPES[key('modelType')];
  if (key('projectedCrs')) kind ??= 'planar';
  if (key('geographicCrs') && !key('linearUnit')) kind ??= 'geographic';
  const ownSize = key('linearUnitSize') ? checkUnit(key('linearUnitSize')) : undefined;
  return {
    kind,
    horizontal: unitOfUnitCode(key('linearUnit')) ?? ownSize ?? unitOfCrsCode(key('projectedCrs')),
    vertical: unitOfUnitCode(key('verticalUnit')) ?? unitOfCrsCode(key('verticalCrs')),
  };
}
