import './widgets/theme.css';
import './widgets/controls.css';
import './widgets/widgets.css';
import './shell/shell.css';
import { QueryClientProvider } from '@tanstack/react-query';
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { readings } from './gateway/readings.js';
import { gateway } from './gateway/requests.js';
import { App } from './shell/app.js';

gateway.reportErrors();

// What an error boundary catches would not otherwise reach the error log.
createRoot(document.getElementById('app') as HTMLElement, {
  onCaughtError: (error) => reportError(error),
}).render(
  <StrictMode>
    <QueryClientProvider client={readings}>
      <App />
    </QueryClientProvider>
  </StrictMode>,
);
