// SDFormat's poses. Each is relative to the model around it, or to the frame that its `relative_to` names there.
import { Euler, MathUtils, Matrix4, Quaternion } from 'three';
import { show } from '../../../base/validate.ts';
import { MAX_DEPTH } from '../node-tree.ts';
import { type Element, fault, select, textOf } from '../xml.ts';
import { valuesOf } from './values.ts';

/** The world, or a model in it, with its includes resolved. */
export interface SdfModel {
  name: string;
  element: Element;
  /** The file that holds `element`, and then those that include it. */
  files: string[];
  /** The `<include>` that placed it, whose name and pose win over its own. */
  include?: Element;
  models: SdfModel[];
  /** How many models and collision shapes it holds, itself included, and how deep they nest. */
  size: number;
  depth: number;
}

const FRAME_KINDS = ['link', 'frame', 'joint'];

/** The poses of what a model holds, in that model's frame. */
export class Frames {
  readonly #model: SdfModel;
  readonly #known = new Map<Element | SdfModel, Matrix4>();
  #depth = 0;

  constructor(model: SdfModel) {
    this.#model = model;
  }

  /** Of a link, a joint or a frame. */
  ofElement(element: Element): Matrix4 {
    const anchor = element.name === 'joint' ? textOf(element, 'child') : element.attributes.attached_to;
    return this.#once(element, element, () => this.#resolve(select(element, 'pose')[0], element, anchor));
  }

  ofModel(model: SdfModel): Matrix4 {
    const { element, include } = model;
    return this.#once(model, include ?? element, () => {
      const [pose] = [...(include ? select(include, 'pose') : []), ...select(element, 'pose')];
      const placed = this.#resolve(pose, include ?? element);
      // With a placement frame, the pose is that of a frame within the model.
      const placement = (include && textOf(include, 'placement_frame')) || element.attributes.placement_frame;
      if (!placement) return placed;
      return placed.multiply(
        new Frames(model)
          .#named(placement, include ?? element)
          .clone()
          .invert(),
      );
    });
  }

  /** In the frame of its link. */
  ofCollision(collision: Element, link: Element): Matrix4 {
    const [pose] = select(collision, 'pose');
    if (!pose?.attributes.relative_to) return matrixOf(pose);
    return this.ofElement(link).clone().invert().multiply(this.#resolve(pose, collision));
  }

  #resolve(pose: Element | undefined, owner: Element, anchor?: string): Matrix4 {
    const base = pose?.attributes.relative_to || anchor;
    return base ? matrixOf(pose).premultiply(this.#named(base, owner)) : matrixOf(pose);
  }

  #named(name: string, user: Element): Matrix4 {
    const found = this.#find(name);
    if (!found) throw fault(user, `is placed by the frame ${show(name)}, which does not exist there`, 'mend the name');
    return found;
  }

  #find(name: string): Matrix4 | undefined {
    if (name === '__model__' || name === 'world') return new Matrix4();
    const { element, models } = this.#model;
    const own = element.children.find((child) => FRAME_KINDS.includes(child.name) && child.attributes.name === name);
    if (own) return this.ofElement(own);
    for (const model of models) {
      if (model.name === name) return this.ofModel(model);
      const isScoped = name.startsWith(`${model.name}::`);
      const isMerged = isTrue(model.include?.attributes.merge);
      if (!isScoped && !isMerged) continue;
      const inner = new Frames(model).#find(isScoped ? name.slice(model.name.length + 2) : name);
      if (inner) return this.ofModel(model).clone().multiply(inner);
    }
    return undefined;
  }

  #once(key: Element | SdfModel, element: Element, compute: () => Matrix4): Matrix4 {
    this.#depth++;
    if (this.#depth > MAX_DEPTH)
      throw fault(element, 'is placed relative to itself, through other frames', 'mend relative_to');
    if (!this.#known.has(key)) this.#known.set(key, compute());
    this.#depth--;
    return this.#known.get(key)!;
  }
}

/** A `<pose>` is x, y and z, and then roll, pitch and yaw about fixed axes, or a quaternion. */
export function matrixOf(pose: Element | undefined): Matrix4 {
  if (!pose?.text.trim()) return new Matrix4();
  const isQuaternion = pose.attributes.rotation_format === 'quat_xyzw';
  const [x, y, z, ...rotation] = valuesOf(pose, isQuaternion ? 7 : 6);
  const quaternion = new Quaternion();
  if (isQuaternion) {
    quaternion.fromArray(rotation).normalize();
  } else {
    const [roll, pitch, yaw] = isTrue(pose.attributes.degrees) ? rotation.map(MathUtils.degToRad) : rotation;
    quaternion.setFromEuler(new Euler(roll, pitch, yaw, 'ZYX'));
  }
  return new Matrix4().makeRotationFromQuaternion(quaternion).setPosition(x, y, z);
}

export function isTrue(text: string | undefined): boolean {
  return /^(true|1)$/i.test(text ?? '');
}
