// Quantities in words, as evoronctl's tables give them. A null gives a dash.

const isKnown = Number.isFinite;

function scaled(value, units) {
  if (!isKnown(value)) return '–';
  const [size, symbol] = units.filter(([size]) => value >= size * 0.9995).pop() || units[0];
  const shown = value / size;
  return `${shown.toFixed(shown === 0 || shown >= 99.95 ? 0 : shown >= 9.995 ? 1 : 2)} ${symbol}`;
}

export const length = metres => scaled(metres, [[1, 'm'], [1e3, 'km']]);
export const area = metres => scaled(metres, [[1, 'm²'], [1e4, 'ha'], [1e6, 'km²']]);
export const energy = (value, unit) => scaled(value, unit === 'Wh' ? [[1, 'Wh'], [1e3, 'kWh']] : [[1, 'm²/s']]);
export const percent = value => isKnown(value) ? `${Math.round(value)} %` : '–';
export const speed = value => `${Number(value.toPrecision(2))} m/s`;
export const bearing = degrees => `${String(Math.round(degrees) % 360).padStart(3, '0')}°`;
export const count = (number, noun) => `${number} ${noun}${number === 1 ? '' : 's'}`;
export const date = seconds => `${new Date(seconds * 1000).toISOString().slice(0, 16).replace('T', ' ')} UTC`;

export function duration(seconds) {
  if (!isKnown(seconds)) return '–';
  const whole = Math.round(seconds), minutes = Math.round(seconds / 60);
  if (whole < 60) return `${whole} s`;
  if (whole < 3600) return `${Math.floor(whole / 60)} min ${whole % 60} s`;
  return `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

// A time that is only an estimate, so it has no seconds once it has minutes.
export function wait(seconds) {
  if (seconds < 59.5 || !isKnown(seconds)) return duration(seconds);
  return seconds < 3570 ? `${Math.round(seconds / 60)} min` : duration(Math.max(seconds, 3600)).replace(' 0 min', '');
}

export const arrival = seconds => isKnown(seconds) && (seconds < 1 ? 'there now' : `in ${wait(seconds)}`);

// In one unit, to fit beside a name.
export function age(seconds) {
  if (!isKnown(seconds)) return '–';
  const units = [[1, 's'], [60, 'min'], [3600, 'h'], [86400, 'd']];
  const [size, symbol] = units.filter(([size]) => seconds >= 2 * size).pop() || units[0];
  return `${Math.floor(seconds / size)} ${symbol}`;
}

// Rounded as a whole, so that 59.9996 minutes carry into the degrees.
function angle(value, digits, [positive, negative]) {
  const thousandths = Math.round(Math.abs(value) * 60000);
  const whole = String(Math.floor(thousandths / 60000)).padStart(digits, '0');
  const minutes = (thousandths % 60000 / 1000).toFixed(3).padStart(6, '0');
  return `${whole}° ${minutes}' ${value < 0 ? negative : positive}`;
}

export const degreesAndMinutes = (lat, lon) => `${angle(lat, 2, 'NS')}, ${angle(lon, 3, 'EW')}`;
export const degrees = (lat, lon) => `${lat.toFixed(5)}, ${lon.toFixed(5)}`;

export function offset([east, north]) {
  return `${Math.abs(east).toFixed(0)} m ${east < 0 ? 'west' : 'east'}, ` +
         `${Math.abs(north).toFixed(0)} m ${north < 0 ? 'south' : 'north'}`;
}

// Why no vehicle has an open job in its plan.
export function reason({ reason, needs = [], only }) {
  const [nobody, not] = only ? [only, ' not'] : ['no vehicle', ''];
  return {
    outside: 'it is on land or in closed water',
    unreachable: `${nobody} can${not && 'not'} get there, for the land or the current`,
    ability: `${only ? `${only} lacks` : 'no vehicle in service has'} what it needs: ${needs.join(', ')}`,
    battery: `${nobody} has${not} the charge to do it and get home`,
    no_vehicle: `${nobody} is${not} in service and taking jobs`,
  }[reason] || reason;
}

export const zoneTime = ({ until }, serverTime) =>
  isKnown(until) ? `for another ${wait(Math.max(until - serverTime, 0))}` : 'until it is removed';
export const closure = (zone, serverTime) => `The zone ${zone.id} closes this water ${zoneTime(zone, serverTime)}.`;

export function flow(current) {
  return current.speed > 0 ? `${speed(current.speed)} toward ${bearing(current.toward)}` : 'slack water';
}
