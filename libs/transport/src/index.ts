export * from './frame-socket.js';
export * from './messages.js';
