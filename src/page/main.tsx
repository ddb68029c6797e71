import { render } from 'preact';
import { openData } from './actions/data.js';
import { perform } from './actions/perform.js';
import { state, subscribe, update } from './model/store.js';
import { App } from './view/app.js';

const root = document.getElementById('app') as HTMLElement;
subscribe(() => render(<App />, root));
void perform('data', 'Starting…', 'catalog', null).then((catalog) => update({ catalog }));

for (const type of ['dragover', 'dragleave', 'drop'] as const) {
  document.addEventListener(type, (event) => {
    // A field for a second file or a saved result takes its own drops.
    if (event.target instanceof HTMLInputElement && event.target.type === 'file') return;
    event.preventDefault();
    document.body.classList.toggle('dragging', type === 'dragover');
    const file = event.dataTransfer?.files.item(0);
    if (type === 'drop' && file && state.catalog) openData(file);
  });
}

// The runs are kept nowhere but in this tab.
addEventListener('beforeunload', (event) => {
  if (state.runs.length > 0) event.preventDefault();
});
