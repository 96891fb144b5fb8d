"""Wallet passes and the logo: issuing, drawing, signing, and keeping them up to date."""
