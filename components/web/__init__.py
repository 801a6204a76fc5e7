"""What every request passes through: access, health, routing and the shell."""
