// The ways to point at a place on the map: a single click or tap, or Enter for its middle.

const DOUBLE_CLICK_MS = 300;

// `pointAt` is called with the place. `remember` gives a function that takes that back.
export function listenForPlaces({ map, frame }, pointAt, remember) {
  let timer = null, takeBack = () => {}, doubledAt = -Infinity;

  // Safari tells of a double tap before it tells of the second tap.
  map.on('click', ({ latlng, originalEvent: { detail, timeStamp } }) => {
    if (detail > 1 || timeStamp - doubledAt < DOUBLE_CLICK_MS) return;
    clearTimeout(timer);
    takeBack = remember();
    timer = setTimeout(() => pointAt(frame.toPlane(latlng)), DOUBLE_CLICK_MS);
  });

  // A slow one has already dropped a pin, which is taken back.
  map.on('dblclick', ({ originalEvent: { timeStamp } }) => {
    doubledAt = timeStamp;
    clearTimeout(timer);
    takeBack();
  });

  // Not by :focus-visible, since Leaflet gives the map that focus at a click too.
  const box = map.getContainer();
  box.addEventListener('keyup', ({ key }) => box.classList.toggle('is-keyed', key !== 'Escape'));
  box.addEventListener('pointerdown', () => box.classList.remove('is-keyed'));
  box.addEventListener('keydown', ({ key, target }) => {
    if (key === 'Enter' && target === box) pointAt(frame.toPlane(map.getCenter()));
  });
}
