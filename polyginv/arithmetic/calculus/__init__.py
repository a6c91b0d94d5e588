"""What is done to fractions: functions of them, conjugates, derivatives, and values at points."""
