/* global document, location, Option */
import { client, fromTemplate } from './shop.js';

const PAGE_SIZE = 5;
const [filters, list, range, previous, next] = ['filters', 'albums', 'range', 'previous', 'next'].map((id) =>
  document.getElementById(id),
);
let skipped = 0;
let reading;

function matchingAlbums() {
  const { words, genre, inStock } = filters.elements;
  const text = words.value.trim();
  let albums = client.from('Albums');
  if (text) {
    albums = albums.filter((album) =>
      album.Title.containsIgnoringCase(text).or(album.Artist.Name.containsIgnoringCase(text)),
    );
  }
  if (genre.value)
    albums = albums.filter((album) => album.Genres.any(({ Id }) => Id.eq(Number(genre.value))));
  return inStock.checked ? albums.filter((album) => album.Stock.gt(0)) : albums;
}

export async function showAlbums() {
  reading?.abort();
  const { signal } = (reading = new AbortController());
  const query = matchingAlbums()
    .select('Id', 'Title', 'Price', 'Stock')
    .expand('Artist', (artist) => artist.select('Name'))
    .orderBy('Title')
    .skip(skipped)
    .top(PAGE_SIZE)
    .count();
  try {
    const { value: albums, count } = await query.page({ signal });
    list.replaceChildren(...albums.map(albumRow));
    range.textContent = albums[0] ? `${skipped + 1}–${skipped + albums.length} of ${count}` : 'No albums';
    previous.disabled = skipped === 0;
    next.disabled = skipped + PAGE_SIZE >= count;
  } catch (error) {
    if (!signal.aborted) range.textContent = error.message;
  }
}

function albumRow({ Id, Title, Artist, Price, Stock }) {
  const row = fromTemplate('album-row');
  const link = row.querySelector('a');
  link.href = `#${Id}`;
  link.ariaCurrent = String(location.hash === `#${Id}`);
  link.style.setProperty('--hue', Id * 47);
  const texts = [Title, Artist.Name, Price.toFixed(2), Stock > 0 ? `${Stock} in stock` : 'Sold out'];
  row.querySelectorAll('strong, small').forEach((element, index) => (element.textContent = texts[index]));
  return row;
}

export async function showGenres() {
  for await (const { Id, Name } of client.from('Genres').orderBy('Name')) {
    filters.elements.genre.add(new Option(Name, Id));
  }
}

function turnTo(row) {
  skipped = Math.max(row, 0);
  showAlbums();
}

filters.addEventListener('input', () => turnTo(0));
filters.addEventListener('submit', (event) => event.preventDefault());
previous.addEventListener('click', () => turnTo(skipped - PAGE_SIZE));
next.addEventListener('click', () => turnTo(skipped + PAGE_SIZE));
