// The page's fields for the robot's limits, the mesh's settings and the plan's options, from their declarations.
import { flagName } from '../base/command-words.ts';
import { type Declaration, isAngle, omit } from '../base/declarations.ts';
import { SETTINGS } from '../navmesh/settings.ts';
import { PLAN_OPTIONS } from '../plan/options.ts';
import { CHASSIS } from '../robot/chassis.ts';
import { LIMITS } from '../robot/limits.ts';
import { byId, element } from './dom.ts';

/** The server limits the search itself. */
const PATH_OPTIONS = omit(PLAN_OPTIONS, 'timeLimit', 'maxExpansions');

/** A number that stays under this is stepped in hundredths. */
const FINE_RANGE = 5;

/** Adds a field for each number and choice that has none of its own in index.html. */
export function addFields(): void {
  const form = byId<HTMLFormElement>('robot');
  for (const [key, declaration] of Object.entries({ ...LIMITS, ...CHASSIS, ...SETTINGS }))
    if (!form.elements.namedItem(key)) byId(key in SETTINGS ? 'settings' : 'limits').append(fieldFor(key, declaration));

  for (const [key, declaration] of Object.entries(PATH_OPTIONS)) {
    if (!('unit' in declaration)) continue;
    const field = fieldFor(key, declaration);
    Object.assign(field.control!, {
      id: flagName(key),
      defaultValue: 'default' in declaration ? declaration.default : '',
    });
    field.control!.toggleAttribute('data-kept');
    byId('plan-options').append(field);
  }
}

/** The page has angles in degrees. */
export function shownValue(value: number, declaration: Declaration): number {
  return Number(isAngle(declaration) ? ((value * 180) / Math.PI).toFixed(1) : value.toFixed(3));
}

function fieldFor(name: string, declaration: Declaration): HTMLLabelElement {
  const words = flagName(name).replaceAll('-', ' ');
  const unit = 'unit' in declaration && declaration.unit !== name ? `, ${declaration.unit.replace('rad', '°')}` : '';
  const text = `${words[0].toUpperCase()}${words.slice(1)}${unit}`;
  return element('label', { title: declaration.about }, text, controlFor(name, declaration));
}

function controlFor(name: string, declaration: Declaration): HTMLElement {
  if ('choices' in declaration)
    return element('select', { name }, ...declaration.choices.map((choice) => element('option', {}, `${choice}`)));
  const [min, max] = 'unit' in declaration ? declaration.range.map((end) => shownValue(end, declaration)) : [];
  const step = isAngle(declaration) || 'whole' in declaration ? 1 : max <= FINE_RANGE || name in CHASSIS ? 0.01 : 0.1;
  // The arrows step from the minimum.
  return element('input', {
    name,
    type: 'number',
    min: `${min > 0 && min < step ? 0 : min}`,
    max: `${max}`,
    step: `${step}`,
  });
}
