// ASPRS LAS 1.0 to 1.4, and its compressed form, LAZ.
import { boundsOf } from '../../../base/bounds.ts';
import { badScene, ByteReader, cutShort } from '../../binary.ts';
import { CloudBuilder } from '../cloud-builder.ts';
import type { FileModel, Model, ReadOptions, Units } from '../model.ts';
import { unitNotes } from '../units.ts';
import { labelsOfClass } from './classes.ts';
import { type Crs, crsOf } from './crs.ts';
import { type LasHeader, readLasHeader } from './header.ts';

/** Takes the point record that begins at a place in a view. */
type RecordVisitor = (view: DataView, at: number) => void;

const FLAGS_AT = 15;
/** From this point format on, the flags have a byte apart from the class. */
const FIRST_EXTENDED_FORMAT = 6;
const EXTENDED_CLASS_AT = 16;
const CLASS_BITS = 0x1f;
/** By point format: where red, green and blue begin, of two bytes each. */
const COLOUR_AT: Record<number, number | undefined> = { 2: 20, 3: 28, 5: 28, 7: 30, 8: 30, 10: 30 };
const WITHHELD = 0x80;
const EXTENDED_WITHHELD = 0x04;
/** Coordinates that span more than this are not degrees: no scan is 200 km wide. */
const WIDEST_IN_DEGREES = 2;

/** Reads the points that are not withheld, with their classes as labels, in metres if the file names its units. */
export function readLas(file: string, { colours }: ReadOptions): Promise<FileModel> {
  return ByteReader.open(file, async (reader) => {
    const header = readLasHeader(reader);
    const crs = crsOf(header);
    const cloud = await readPoints(reader, header, colours, crs.units);
    checkProjected(file, crs, cloud);

    const notes = crs.units ? unitNotes(crs.units, 'its coordinate system') : [];
    if (!crs.units) notes.push('it names no unit of length, so metres are assumed unless --scale is given');
    const withheld = header.points - cloud.positions.length / 3;
    if (withheld) notes.push(`${withheld} of its points are marked as withheld, and were left out`);
    return { ...cloud, up: 'z', isWorldFrame: crs.units !== undefined, units: crs.units, notes };
  });
}

async function readPoints(reader: ByteReader, header: LasHeader, wantsColours: boolean, units?: Units): Promise<Model> {
  const { points, pointsAt, recordBytes, scales, offsets } = header;
  if (!header.isCompressed && pointsAt + points * recordBytes > reader.size) throw cutShort(`its ${points} points`);
  const { horizontal, vertical } = units ?? { horizontal: 1, vertical: 1 };
  const isExtended = header.pointFormat >= FIRST_EXTENDED_FORMAT;
  const withheld = isExtended ? EXTENDED_WITHHELD : WITHHELD;
  // LAS 1.0 has no flags, and gives the whole byte to the class.
  const hasFlags = header.minorVersion > 0;
  const classAt = isExtended ? EXTENDED_CLASS_AT : FLAGS_AT;
  const classBits = hasFlags && !isExtended ? CLASS_BITS : 0xff;
  const colourAt = wantsColours ? COLOUR_AT[header.pointFormat] : undefined;
  const idsOfClasses: number[] = [];
  const cloud = new CloudBuilder(points);
  const add: RecordVisitor = (view, at) => {
    if (hasFlags && view.getUint8(at + FLAGS_AT) & withheld) return;
    const isKept = cloud.add(
      horizontal * (offsets[0] + scales[0] * view.getInt32(at, true)),
      horizontal * (offsets[1] + scales[1] * view.getInt32(at + 4, true)),
      vertical * (offsets[2] + scales[2] * view.getInt32(at + 8, true)),
    );
    if (!isKept) throw badScene('its header has a scale or an offset that is no usable number; export it again');
    const number = view.getUint8(at + classAt) & classBits;
    idsOfClasses[number] ??= cloud.labels.idOf(labelsOfClass(number));
    cloud.label(idsOfClasses[number]);
    if (!colourAt) return;
    const red = at + colourAt;
    cloud.colours.add(view.getUint16(red, true), view.getUint16(red + 2, true), view.getUint16(red + 4, true));
  };

  if (header.isCompressed) {
    const { decompressPoints } = await import('./laz.ts');
    await decompressPoints(reader, header, add);
  } else {
    reader.position = pointsAt;
    for (let point = 0; point < points; point++) add(reader.view, reader.take(recordBytes));
  }
  return cloud.finish();
}

/** Some programs label local scans as geographic, so the coordinates must bear the label out. */
function checkProjected(file: string, { kind }: Crs, { positions }: Model): void {
  if (kind === 'planar') return;
  const { min, max } = boundsOf(positions);
  const isNarrow = Math.max(max[0] - min[0], max[1] - min[1]) < WIDEST_IN_DEGREES;
  if (kind === 'geographic' && !(isNarrow && Math.abs(min[0]) <= 360 && Math.abs(min[1]) <= 180)) return;

  const zone = (Math.floor((min[0] + 180) / 6) % 60) + 1;
  const utmCode = kind === 'geographic' ? (min[1] < 0 ? 32700 : 32600) + zone : 'CODE';
  const what = kind === 'geographic' ? 'degrees of longitude and latitude' : "measured from the Earth's centre";
  const command = `pdal translate ${file} utm.laz reprojection --filters.reprojection.out_srs=EPSG:${utmCode}`;
  throw badScene(`its coordinates are ${what}; project them to their UTM zone with PDAL: ${command}`);
}
