"""What wallets and apps ask for: passes, their updates, and the logo."""
