import { Component, type ReactNode } from 'react';
import { Failure } from '../widgets/loaded.js';
import { Page } from '../widgets/page.js';

interface State {
  readonly error?: Error;
}

/** Keeps a fault in one page from taking the navigation with it. */
export class CrashBoundary extends Component<{ readonly children: ReactNode }, State> {
  override state: State = {};

  static getDerivedStateFromError(error: Error): State {
    return { error };
  }

  override render(): ReactNode {
    if (!this.state.error) return this.props.children;
    return (
      <Page title="This page has failed">
        <Failure error={this.state.error} retry={() => location.reload()} />
      </Page>
    );
  }
}
