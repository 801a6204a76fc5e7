"""What compiled code shares: the compiler's settings, linear algebra and hidden states."""
