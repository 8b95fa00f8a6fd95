"""Who works on what today: options, their best continuations, and proofs."""
