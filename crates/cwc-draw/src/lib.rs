//! Diagrams of CWC terms and plots of their curves, independent of the browser.
