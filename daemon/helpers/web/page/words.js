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
export const energy = value => scaled(value, [[1, 'm²/s']]);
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

// In one unit, to fit beside a name.
export function age(seconds) {
  if (!isKnown(seconds)) return '–';
  const units = [[1, 's'], [60, 'min'], [3600, 'h'], [86400, 'd']];
  const [size, symbol] = units.filter(([size]) => seconds >= 2 * size).pop() || units[0];
  return `${Math.floor(seconds / size)} ${symbol}`;
}

export function place({ east, north, lat, lon }) {
  if (isKnown(lat)) {
    return `${Math.abs(lat).toFixed(5)}° ${lat < 0 ? 'S' : 'N'}, ` +
           `${Math.abs(lon).toFixed(5)}° ${lon < 0 ? 'W' : 'E'}`;
  }
  return `${length(Math.abs(east))} ${east < 0 ? 'west' : 'east'}, ` +
         `${length(Math.abs(north))} ${north < 0 ? 'south' : 'north'}`;
}

export function flow(current) {
  return current.speed > 0 ? `${speed(current.speed)} toward ${bearing(current.toward)}` : 'slack water';
}
