from fasttag.cli import main

main()
