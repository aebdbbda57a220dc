// ASPRS LAS 1.0 to 1.4, and its compressed form, LAZ.
import { boundsOf } from '../../../base/bounds.ts';
import { badScene, ByteReader, cutShort } from '../../binary.ts';
import { type FileModel, type Model, ModelBuilder, type Units } from '../model.ts';
import { unitNotes } from '../units.ts';
import { type Crs, crsOf } from './crs.ts';
import { type LasHeader, readLasHeader } from './header.ts';

/** Takes the point record that begins at a place in a view. */
type RecordVisitor = (view: DataView, at: number) => void;

const FLAGS_AT = 15;
/** From this point format on, the flags have a byte apart from the class. */
const FIRST_EXTENDED_FORMAT = 6;
const WITHHELD = 0x80;
const EXTENDED_WITHHELD = 0x04;
/** Coordinates that span more than this are not degrees: no scan is 200 km wide. */
const WIDEST_IN_DEGREES = 2;

/** Reads the points that are not withheld, in metres if the file names its units. */
export function readLas(file: string): Promise<FileModel> {
  return ByteReader.open(file, async (reader) => {
    const header = readLasHeader(reader);
    const crs = crsOf(header);
    const cloud = await readPoints(reader, header, crs.units);
    checkProjected(file, crs, cloud);

    const notes = crs.units ? unitNotes(crs.units, 'its coordinate system') : [];
    if (!crs.units) notes.push('it names no unit of length, so metres are assumed unless --scale is given');
    const withheld = header.points - cloud.positions.length / 3;
    if (withheld) notes.push(`${withheld} of its points are marked as withheld, and were left out`);
    return { ...cloud, up: 'z', isWorldFrame: crs.units !== undefined, units: crs.units, notes };
  });
}

async function readPoints(reader: ByteReader, header: LasHeader, units?: Units): Promise<Model> {
  const { points, pointsAt, recordBytes, scales, offsets } = header;
  if (!header.isCompressed && pointsAt + points * recordBytes > reader.size) throw cutShort(`its ${points} points`);
  const { horizontal, vertical } = units ?? { horizontal: 1, vertical: 1 };
  const withheld = header.pointFormat < FIRST_EXTENDED_FORMAT ? WITHHELD : EXTENDED_WITHHELD;
  const model = new ModelBuilder(points);
  const add: RecordVisitor = (view, at) => {
    // LAS 1.0 has no flags, and gives the whole byte to the class.
    if (header.minorVersion > 0 && view.getUint8(at + FLAGS_AT) & withheld) return;
    model.addVertex(
      horizontal * (offsets[0] + scales[0] * view.getInt32(at, true)),
      horizontal * (offsets[1] + scales[1] * view.getInt32(at + 4, true)),
      vertical * (offsets[2] + scales[2] * view.getInt32(at + 8, true)),
    );
  };

  if (header.isCompressed) {
    const { decompressPoints } = await import('./laz.ts');
    await decompressPoints(reader, header, add);
  } else {
    reader.position = pointsAt;
    for (let point = 0; point < points; point++) add(reader.view, reader.take(recordBytes));
  }
  return model.finish();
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
