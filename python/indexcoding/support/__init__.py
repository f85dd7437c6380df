"""What every layer needs: errors, atomic files, text decoding and number checks."""
