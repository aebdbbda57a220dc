// What WebGPU needs of a Linux machine, and which of that is missing. Dawn itself says only that it found no adapter.
import { accessSync, constants, existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** What was found on the machine. */
export interface System {
  /** As `2.36`. There is none under another C library. */
  glibc?: string;
  /** The last number of the newest `GLIBCXX_3.4.N` in libstdc++. */
  glibcxx?: number;
  /** The device files of GPUs, and those of them that this user may open. */
  devices: string[];
  openDevices: string[];
  isContainer: boolean;
  /** NVIDIA's container toolkit mounts only the parts of the driver that this variable names. */
  nvidiaCapabilities?: string;
  vulkanLoader?: string;
  /** The manifests of the installed Vulkan drivers. */
  vulkanDrivers: string[];
}

export interface Check {
  name: string;
  found: string;
  /** If it is a fault, what to do. */
  remedy?: string;
}

/** What Dawn's binaries were linked against. */
const LEAST_GLIBC_MINOR = 34;
const LEAST_GLIBCXX = 30;

const DEVICE_FILES = ['nvidiactl', 'nvgpu', 'nvhost-gpu', 'dxg', 'mali0', 'kgsl-3d0'].map((name) => `/dev/${name}`);
const LIBRARY_FOLDERS = [
  '/usr/lib/x86_64-linux-gnu',
  '/usr/lib/aarch64-linux-gnu',
  '/usr/lib64',
  '/usr/lib',
  '/usr/local/lib',
];
const DRIVER_FOLDERS = ['/etc', '/usr/share', '/usr/local/share'].map((root) => `${root}/vulkan/icd.d`);
const SOFTWARE_DRIVER = /lvp|swiftshader/;

/** On Linux every GPU has a device file. Looking for one is quicker than asking Dawn, and its drivers print nothing. */
export function hasNoGpu(): boolean {
  return process.platform === 'linux' && !deviceFiles().length;
}

export function inspectSystem(): System {
  const { env } = process;
  const devices = deviceFiles();
  const libstdcxx = findLibrary('libstdc++.so.6');
  const versions = libstdcxx ? [...readFileSync(libstdcxx, 'latin1').matchAll(/GLIBCXX_3\.4\.(\d+)/g)] : [];
  const namedDrivers = (env.VK_DRIVER_FILES ?? env.VK_ICD_FILENAMES)?.split(':').filter(existsSync);
  return {
    glibc: (process.report.getReport() as { header: { glibcVersionRuntime?: string } }).header.glibcVersionRuntime,
    glibcxx: versions.length ? Math.max(...versions.map(([, last]) => Number(last))) : undefined,
    devices,
    openDevices: devices.filter(mayOpen),
    isContainer: ['/.dockerenv', '/run/.containerenv'].some(existsSync) || 'KUBERNETES_SERVICE_HOST' in env,
    nvidiaCapabilities: env.NVIDIA_DRIVER_CAPABILITIES,
    vulkanLoader: findLibrary('libvulkan.so.1'),
    vulkanDrivers: namedDrivers ?? DRIVER_FOLDERS.flatMap(filesIn),
  };
}

export function checksOf(system: System): Check[] {
  const { glibc, glibcxx, devices, isContainer, nvidiaCapabilities, vulkanLoader, vulkanDrivers } = system;
  const check = (name: string, found: string | undefined, holds: unknown, remedy: string): Check => ({
    name,
    found: found || 'none',
    ...(!holds && { remedy }),
  });
  const [major, minor] = glibc?.split('.').map(Number) ?? [];
  const newerSystem = 'use Ubuntu 22.04, Debian 12, JetPack 6 or later, perhaps in a container';
  const isNvidiaContainer = isContainer && devices.some((file) => file.startsWith('/dev/nv'));
  return [
    check('glibc', glibc, major > 2 || minor >= LEAST_GLIBC_MINOR, `Dawn needs 2.${LEAST_GLIBC_MINOR}; ${newerSystem}`),
    check(
      'libstdc++',
      glibcxx ? `GLIBCXX_3.4.${glibcxx}` : undefined,
      glibcxx && glibcxx >= LEAST_GLIBCXX,
      `Dawn needs GLIBCXX_3.4.${LEAST_GLIBCXX}, from GCC 12; ${newerSystem}`,
    ),
    check('GPU devices', devices.join(', '), system.openDevices.length, deviceRemedy(system)),
    ...(isNvidiaContainer
      ? [
          check(
            'Capabilities',
            nvidiaCapabilities,
            /graphics|all/.test(nvidiaCapabilities ?? ''),
            'start the container with NVIDIA_DRIVER_CAPABILITIES=compute,utility,graphics, which mounts the Vulkan driver',
          ),
        ]
      : []),
    check('Vulkan loader', vulkanLoader, vulkanLoader, 'install the package libvulkan1'),
    check(
      'Vulkan drivers',
      vulkanDrivers.map((file) => file.split('/').at(-1)).join(', '),
      vulkanDrivers.some((file) => !SOFTWARE_DRIVER.test(file)),
      "install your GPU's Vulkan driver: NVIDIA's own, or mesa-vulkan-drivers for AMD and Intel",
    ),
  ];
}

function deviceRemedy({ devices, isContainer }: System): string {
  if (devices.length) return 'this user may not open them; join the groups render and video';
  if (isContainer) return 'pass the GPU into the container, with --gpus all or --device /dev/dri';
  return 'this machine has no GPU, or its kernel driver is not loaded';
}

function deviceFiles(): string[] {
  return [...filesIn('/dev/dri').filter((file) => /\d$/.test(file)), ...DEVICE_FILES.filter(existsSync)];
}

function findLibrary(name: string): string | undefined {
  const folders = [...(process.env.LD_LIBRARY_PATH?.split(':') ?? []), ...LIBRARY_FOLDERS];
  return folders.map((folder) => join(folder, name)).find(existsSync);
}

function filesIn(folder: string): string[] {
  try {
    return readdirSync(folder).map((name) => join(folder, name));
  } catch {
    return [];
  }
}

function mayOpen(file: string): boolean {
  try {
    accessSync(file, constants.R_OK | constants.W_OK);
    return true;
  } catch {
    return false;
  }
}
