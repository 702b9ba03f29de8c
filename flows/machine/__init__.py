"""What unattended work needs of this machine: its clock, its disk, its processes and its network."""
