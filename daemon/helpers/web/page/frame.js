// Between the swarm's plane, whose points are [east, north] in metres, and Leaflet's coordinates.

// Without tiles, the map is the plane itself, so it needs no origin.
export const planeFrame = {
  options: { crs: L.CRS.Simple, minZoom: -12, maxZoom: 6 },
  toMap: ([east, north]) => L.latLng(north, east),
  toPlane: ({ lat, lng }) => [lng, lat],
};

const RADIUS = 6378137, FLATTENING = 1 / 298.257223563; // WGS 84
const AXIS_RATIO_SQUARED = (1 - FLATTENING) ** 2;
const RADIANS = Math.PI / 180;

// Earth-centred coordinates, with the origin's meridian at longitude 0.
function centred(lat, lon) {
  const radius = RADIUS / Math.sqrt(1 - (1 - AXIS_RATIO_SQUARED) * Math.sin(lat) ** 2);
  return [radius * Math.cos(lat) * Math.cos(lon), radius * Math.cos(lat) * Math.sin(lon),
          radius * AXIS_RATIO_SQUARED * Math.sin(lat)];
}

// The inner product under which the ellipsoid is a sphere.
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2] / AXIS_RATIO_SQUARED;

// Tiles are in latitudes and longitudes. This is the projection of lib/plane.c, except that
// longitudes run on past 180°, so that no cell is torn apart there.
export function globeFrame(origin) {
  const sin = Math.sin(origin.lat * RADIANS), cos = Math.cos(origin.lat * RADIANS);
  const from = centred(origin.lat * RADIANS, 0), up = [cos, 0, sin];
  return {
    options: { minZoom: 3, maxZoom: 23 },
    toMap([east, north]) {
      const along = [-north * sin, east, north * cos];
      const b = dot(from, up) + dot(along, up), c = dot(along, along);
      const depth = c / (b + Math.sqrt(b * b - dot(up, up) * c));
      const [x, y, z] = from.map((start, i) => start + along[i] - depth * up[i]);
      return L.latLng(Math.atan2(z, AXIS_RATIO_SQUARED * Math.hypot(x, y)) / RADIANS,
                      origin.lon + Math.atan2(y, x) / RADIANS);
    },
    toPlane({ lat, lng }) {
      const [x, y, z] = centred(lat * RADIANS, (lng - origin.lon) * RADIANS);
      return [y, (z - from[2]) * cos - (x - from[0]) * sin];
    },
  };
}
