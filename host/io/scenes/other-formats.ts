// What to do with a file that is not read as a scene.
import { parse } from 'node:path';

/** `file` is as it was given, and `stem` is the same without its extension. */
type Advice = (file: string, stem: string) => string;

const convert = (format: string, tool: string, command: string) =>
  `${format} is not read; convert it with ${tool}: ${command}`;

const ADVICE: [extensions: RegExp, advice: Advice][] = [
  [/^(bag|mcap|db3|zstd)$/, (file) => `this is a recording; build from it with: se2nav stream ${file}`],
  [
    /^(pgm|png|bmp|jpe?g)$/,
    (_, stem) =>
      `an image has no scale or origin; if it is a Nav2 map, give the YAML file that names it, such as ${stem}.yaml`,
  ],
  [/^se2nav$/, (file) => `this is a navmesh already; see what it holds with: se2nav inspect ${file}`],
  [
    /^ifc(zip|xml)?$/,
    (file, stem) =>
      convert(
        'IFC',
        'IfcOpenShell',
        `IfcConvert ${file} ${stem}.obj --exclude entities IfcDoor IfcSpace IfcOpeningElement`,
      ),
  ],
  [/^(e57|ptx|bpf)$/, (file, stem) => convert('this kind of scan', 'PDAL', `pdal translate ${file} ${stem}.laz`)],
  [
    /^(fbx|3ds|3mf|off|x3d|dxf|lwo|amf)$/,
    (file, stem) => convert('this kind of model', 'Assimp', `assimp export ${file} ${stem}.glb`),
  ],
  [/^(step|stp|iges|igs|brep)$/, (file, stem) => convert('a CAD solid', 'Gmsh', `gmsh ${file} -2 -o ${stem}.stl`)],
  [
    /^usd[acz]?$/,
    (file, stem) =>
      convert(
        'USD',
        'Blender',
        `blender -b --python-expr "import bpy; bpy.ops.wm.read_factory_settings(use_empty=True); bpy.ops.wm.usd_import(filepath='${file}'); bpy.ops.export_scene.gltf(filepath='${stem}.glb')"`,
      ),
  ],
  [
    /^blend$/,
    (file, stem) =>
      convert(
        'a Blender file',
        'Blender',
        `blender -b ${file} --python-expr "import bpy; bpy.ops.export_scene.gltf(filepath='${stem}.glb')"`,
      ),
  ],
  [
    /^bt$/,
    (file, stem) =>
      convert(
        'an OctoMap',
        'octomap-tools and MeshLab',
        `bt2vrml ${file}, then save ${file}.wrl from MeshLab as ${stem}.ply`,
      ),
  ],
  [
    /^ot$/,
    (file, stem) =>
      convert('an OctoMap', 'octomap-tools', `convert_octree ${file} ${stem}.bt, and give that for the next step`),
  ],
  [/^(wrl|vrml)$/, (_, stem) => convert('VRML', 'MeshLab', `open it, and export the mesh as ${stem}.ply`)],
  [/^tiff?$/, (file, stem) => convert('an elevation raster', 'GDAL', `gdal_translate -of XYZ ${file} ${stem}.xyz`)],
  [
    /^urdf$/,
    (file, stem) =>
      `a URDF is for --robot; to make a scene of it, convert it with Gazebo: gz sdf -p ${file} > ${stem}.sdf`,
  ],
  [/^xacro$/, (file, stem) => `a xacro template is not read; expand it with: xacro ${file} > ${stem}`],
  [/^db$/, (file) => convert('an RTAB-Map database', 'RTAB-Map', `rtabmap-export --cloud ${file}`)],
  [
    /^(rvt|skp|dwg|nwd|rcp|rcs|max)$/,
    () => 'this format is closed; export glTF, OBJ or LAS from the program that made it',
  ],
  [/^(zip|gz|tgz|tar|7z|xz|bz2)$/, () => 'this is an archive; unpack it, and give the scene that it holds'],
];

export function adviceFor(file: string): string | undefined {
  const { ext } = parse(file);
  const advice = ADVICE.find(([extensions]) => extensions.test(ext.slice(1).toLowerCase()))?.[1];
  return advice?.(file, file.slice(0, -ext.length));
}
