from exactlift._cli import main

main()
